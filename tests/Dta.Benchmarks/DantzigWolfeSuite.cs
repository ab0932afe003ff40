namespace Dta.Benchmarks;

/// <summary>Dantzig-Wolfe to a proven 2%, beside <c>auto</c> to the same gap. Arguments name other scenarios.</summary>
internal sealed class DantzigWolfeSuite : ISuite
{
    private static readonly string[] Cases =
        ["springfield-20-light", "springfield-20-medium", "springfield-20-heavy", "springfield-40-heavy"];

    public string Name => "dantzig-wolfe";

    public void Run(string[] arguments)
    {
        Measurement.Header("Scenario", "Travel time", "Proven gap", "Iterations", "Time", "Memory", "Time / auto's");
        foreach (var scenario in arguments.Length > 0 ? arguments : Cases)
        {
            var run = Measurement.Of("solve", scenario, "--method", "dantzig-wolfe", "--summary-only");
            var auto = Measurement.Of("solve", scenario, "--gap", "0.02", "--summary-only");
            Measurement.Row(
                scenario,
                $"{run["totalTravelTimeHours"]:N2} h",
                $"{100 * run["gap"]:0.00}%",
                $"{run["iterations"]}",
                $"{run.Seconds:0.0} s",
                $"{run.PeakMegabytes:0} MB",
                $"{run.Seconds / auto.Seconds:0.0}");
        }
    }
}
