namespace Dta.Import;

/// <summary>A step, and by link the number of cells.</summary>
internal sealed record Cutting(double StepSeconds, int[] Cells)
{
    /// <summary>Every link rounded by itself, and never to none.</summary>
    public static Cutting LinkByLink(RoadNetwork network, double stepSeconds) =>
        new(stepSeconds, [.. network.Links.Select(link => link.RoundedCells(stepSeconds))]);

    public double Seconds(int link) => Cells[link] * StepSeconds;

    /// <summary>
    /// Steps times (cell, destination) pairs in use, which a simulation's time and files grow with. A cell costs about
    /// as much as four destinations even when it is empty.
    /// </summary>
    public double Work(FreeFlowPaths paths, double horizonSeconds) =>
        Cells.Select((cells, link) => (paths.Destinations[link] + 4.0) * cells).Sum() * horizonSeconds / StepSeconds;
}

/// <summary>How far times are from the true ones, as parts of their total.</summary>
/// <param name="Mean">Time added and time lost both count.</param>
/// <param name="Net">Positive if they take longer in all.</param>
internal readonly record struct TimeError(double Mean, double Net)
{
    public static TimeError Of(IEnumerable<(double Weight, double Seconds, double TrueSeconds)> times)
    {
        double mean = 0, net = 0, total = 0;
        foreach (var (weight, seconds, trueSeconds) in times)
        {
            mean += weight * Math.Abs(seconds - trueSeconds);
            net += weight * (seconds - trueSeconds);
            total += weight * trueSeconds;
        }

        return total > 1e-12 ? new TimeError(mean / total, net / total) : default;
    }
}
