namespace Dta.Import.Cells;

/// <summary>What whole steps do to free-flow times and to greens.</summary>
internal static class Rounding
{
    /// <summary>
    /// Time added or lost, and the net change, over the true time. A link counts once for each trip on it.
    /// </summary>
    public static (double Error, double Bias) OfLinks(RoadNetwork network, FreeFlowPaths paths, double stepSeconds)
    {
        var hasTrips = paths.Load.Any(load => load > 0);
        double error = 0, bias = 0, total = 0;
        foreach (var (number, link) in network.Links.Index())
        {
            var weight = hasTrips ? paths.Load[number] : 1;
            var change = Change(link, stepSeconds);
            error += weight * Math.Abs(change);
            bias += weight * change;
            total += weight * link.Seconds;
        }

        return total > 1e-12 ? (error / total, bias / total) : (0, 0);
    }

    /// <summary>
    /// The greatest relative change in a movement's share of green; 1 if a cycle cannot be held at all.
    /// </summary>
    public static double OfGreens(IEnumerable<GreenTimes> greens, double stepSeconds) => greens
        .Where(green => green.Share > 0)
        .Select(green => green.InSteps(stepSeconds) is { } rounded ? Math.Abs((rounded.Share / green.Share) - 1) : 1)
        .DefaultIfEmpty().Max();

    public static ImportCounts Report(
        ImportJob job, RoadNetwork network, FreeFlowPaths paths, double stepSeconds, ImportCounts counts)
    {
        var (error, bias) = OfLinks(network, paths, stepSeconds);
        var rounded = network.Links.Where(link => Math.Abs(Change(link, stepSeconds)) > 1e-6 * stepSeconds).ToArray();
        var tooShort = rounded.Count(link => link.Seconds < stepSeconds);
        if (rounded.MaxBy(link => Math.Abs(Change(link, stepSeconds))) is { } worst)
        {
            job.Notes.Warn(
                $"Links rounded to whole steps of {stepSeconds:0.###} s: {rounded.Length:N0}, of which {tooShort:N0} "
                + $"are shorter than one step. Free-flow times on the trips' paths are off by {100 * error:0.#}% link "
                + $"by link, and by {100 * bias:+0.#;-0.#;0}% in all; the most is on link {worst.Id}, "
                + $"{worst.Seconds:0.#} s made {worst.CellCount(stepSeconds) * stepSeconds:0.#} s. A shorter "
                + "--step-seconds lessens this.");
        }

        if (network.Links.Count(link => !link.HasCells) is var instant and > 0)
        {
            job.Notes.Assume($"Zone connectors that take no time get no cells: {instant:N0}.");
        }

        var greens = network.Greens.Where(green => green.InSteps(stepSeconds) is not null);
        if (OfGreens(greens, stepSeconds) is var greenError and > 0.005)
        {
            job.Notes.Warn(
                $"Rounding to whole steps changes a movement's share of green by up to {100 * greenError:0}%.");
        }

        return counts with
        {
            RoundedLinks = rounded.Length,
            LinksShorterThanStep = tooShort,
            RoundingError = error,
            RoundingBias = bias,
        };
    }

    private static double Change(RoadLink link, double stepSeconds) =>
        (link.CellCount(stepSeconds) * stepSeconds) - link.Seconds;
}
