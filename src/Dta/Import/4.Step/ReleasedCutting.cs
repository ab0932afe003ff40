namespace Dta.Import;

/// <summary>
/// The default step of version 0.1, which rounded every link by itself. Guidance and route files of that version name
/// its cells and steps, so nothing here may change.
/// </summary>
internal static class ReleasedCutting
{
    private const double Tolerance = 0.15;
    private const double MostWork = 60e6;

    public static double Step(
        RoadNetwork network, FreeFlowPaths paths, double[] steps, double longestFine, double horizonSeconds)
    {
        var greens = network.Greens.Where(green => green.Share > 0).ToArray();
        double Error(double step) => Math.Max(
            Rounding.OfLinks(network, paths, Cutting.LinkByLink(network, step)).Mean,
            greens.Select(green => ShareError(green, step)).DefaultIfEmpty().Max());
        var fine = steps.Where(step => step <= longestFine).ToArray();
        var accurate = fine.LastOrDefault(step => Error(step) <= Tolerance, steps[0]);
        accurate = fine.LastOrDefault(step => step >= accurate / 2 && Error(step) < 1e-6, accurate);

        double Within(double work) => steps.FirstOrDefault(
            step => step >= accurate && Cutting.LinkByLink(network, step).Work(paths, horizonSeconds) <= work,
            steps[^1]);
        return Error(Within(MostWork)) > 2 * Tolerance ? Within(2 * MostWork) : Within(MostWork);
    }

    private static double ShareError(GreenTimes green, double step) =>
        green.InSteps(step, steps => Math.Round(steps, MidpointRounding.AwayFromZero)) is { } rounded
            ? Math.Abs((rounded.Share / green.Share) - 1)
            : 1;
}
