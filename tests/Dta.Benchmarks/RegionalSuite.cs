namespace Dta.Benchmarks;

/// <summary>
/// The gradient and rolling methods against the bound that <c>auto</c> proves, and against its time. The first argument
/// may be <c>published</c> or <c>lookahead</c> for those variants; the others name scenarios.
/// </summary>
internal sealed class RegionalSuite : ISuite
{
    private static readonly string[] Small = ["two-routes", "grid-4", "nguyen-dupuis"];

    private static readonly string[] Springfield =
        ["springfield-20-light", "springfield-20-medium", "springfield-20-heavy", "springfield-40-heavy"];

    public string Name => "regional";

    public void Run(string[] arguments)
    {
        (string[] Methods, string[] Cases, int Skip) plan = arguments.FirstOrDefault() switch
        {
            "published" => (
                ["gradient --rule published --time-limit 30", "rolling --penalty travel-time", "rolling --fifo"],
                [.. Small, "springfield-20-heavy"],
                1),
            "lookahead" => (
                ["rolling --lookahead 4", "rolling --lookahead 8", "rolling --lookahead 16", "rolling --lookahead 32"],
                [.. Small, "springfield-20-heavy"],
                1),
            _ => (["gradient", "rolling"], [.. Small, .. Springfield], 0),
        };
        Measurement.Header(
            "Scenario", "Method", "Travel time", "Gap", "Gap by routing only", "Iterations", "Time", "Slowest step",
            "Memory", "Time / auto's");
        foreach (var scenario in arguments.Length > plan.Skip ? arguments[plan.Skip..] : plan.Cases)
        {
            var auto = Measurement.Of("solve", scenario, "--summary-only");
            string Gap(double hours) => $"{100 * (1 - (auto["lowerBoundHours"] / hours)):0.00}%";
            foreach (var method in plan.Methods)
            {
                var run = Measurement.Of(["solve", scenario, "--summary-only", "--method", .. method.Split(' ')]);
                Measurement.Row(
                    scenario,
                    method,
                    $"{run["totalTravelTimeHours"]:N2} h",
                    Gap(run["totalTravelTimeHours"]),
                    Gap((double)run.Summary["routingOnly"]!["totalTravelTimeHours"]!),
                    $"{run["iterations"]}",
                    $"{run.Seconds:0.0} s",
                    double.IsNaN(run["slowestStepSeconds"]) ? "" : $"{run["slowestStepSeconds"]:0.000} s",
                    $"{run.PeakMegabytes:0} MB",
                    $"{run.Seconds / auto.Seconds:0.0}");
            }
        }
    }
}
