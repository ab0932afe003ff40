namespace Dta.Import.Cells;

/// <summary>The step length and the horizon, from the options or else from the network and its demand.</summary>
/// <param name="StepSeconds">The step length.</param>
/// <param name="Steps">The horizon.</param>
/// <param name="Work">
/// Steps times (cell, destination) pairs in use, which a simulation's time and files grow with.
/// </param>
internal sealed record Clock(double StepSeconds, int Steps, double Work)
{
    /// <summary>The rounding error, in link times and in greens, that a default step may cause.</summary>
    private const double Tolerance = 0.15;

    private const double LongestAccurateStep = 60;

    /// <summary>About a gigabyte of flows. Twice as much is spent to get away from twice the tolerance.</summary>
    private const double MostWork = 60e6;

    private static readonly double[] RoundSteps =
        [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 40, 60, 90, 120, 180, 240, 300];

    public static Clock Choose(
        ImportJob job,
        RoadNetwork network,
        FreeFlowPaths paths,
        DepartureTimes departures,
        double horizon,
        double? timeUnit)
    {
        if (horizon < departures.EndSeconds - 1e-6)
        {
            throw new InputException(
                "--horizon-minutes",
                $"Trips depart for {departures.EndSeconds / 60:0.##} minutes, past the horizon of {horizon / 60:0.##}.",
                "Lengthen the horizon, or shorten --demand-minutes.");
        }

        var step = job.Options.StepSeconds ?? DefaultStep(job, network, paths, departures, horizon, timeUnit);
        var steps = Math.Ceiling(Math.Round(horizon / step, 9));
        var cells = network.Links.Sum(link => Math.Max(1, link.Seconds / step));
        if (steps > ScenarioLimits.Steps || cells > ScenarioLimits.Cells)
        {
            throw new InputException(
                job.Folder,
                $"A step of {step} s gives {cells:N0} cells and {steps:N0} steps; the limits are "
                + $"{ScenarioLimits.Cells:N0} and {ScenarioLimits.Steps:N0}.",
                "Use a longer --step-seconds, and check the links' times and units.");
        }

        return new Clock(step, (int)steps, WorkAt(network, paths, horizon, step));
    }

    // A cell costs about as much as four destinations even when it is empty.
    private static double WorkAt(RoadNetwork network, FreeFlowPaths paths, double horizon, double step) =>
        network.Links.Select((link, number) => (paths.Destinations[number] + 4.0) * link.CellCount(step)).Sum()
        * horizon / step;

    private static double DefaultStep(
        ImportJob job, RoadNetwork network, FreeFlowPaths paths, DepartureTimes departures, double horizon,
        double? timeUnit)
    {
        // Where times are whole numbers of an odd unit such as 36 s, that unit is exact.
        double[] exact = timeUnit is { } unit and >= 1 and <= LongestAccurateStep ? [unit] : [];
        var candidates = RoundSteps.Union(exact).Order().ToArray();
        var greens = network.Greens.ToArray();
        double Error(double step) =>
            Math.Max(Rounding.OfLinks(network, paths, step).Error, Rounding.OfGreens(greens, step));
        var fine = candidates.Where(step => step <= Math.Min(LongestAccurateStep, departures.FinestSeconds / 2))
            .ToArray();
        var accurate = fine.LastOrDefault(step => Error(step) <= Tolerance, candidates[0]);
        accurate = fine.LastOrDefault(step => step >= accurate / 2 && Error(step) < 1e-6, accurate);

        double Within(double work) => candidates.FirstOrDefault(
            step => step >= accurate && WorkAt(network, paths, horizon, step) <= work, candidates[^1]);
        var chosen = Error(Within(MostWork)) > 2 * Tolerance ? Within(2 * MostWork) : Within(MostWork);
        job.Notes.Assume($"The step is {chosen:0.###} s, " + (
            chosen > accurate ? $"so that a network of this size runs quickly; {accurate:0.###} s would be more exact"
            : Error(chosen) < 1e-6 ? "which fits the network's times exactly"
            : Error(chosen) <= Tolerance ? $"the longest that keeps rounding within {100 * Tolerance:0}%"
            : "as the links are very short") + " (--step-seconds).");
        return chosen;
    }
}
