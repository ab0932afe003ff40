using System.Diagnostics;
using Dta.Core;
using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>
/// <c>auto</c> on every kind of network, beside PDLP on the whole LP. <c>--no-lp</c> skips PDLP's minutes.
/// </summary>
internal sealed class OptimumSuite : ISuite
{
    private const string Headline = "springfield-20-heavy";
    private const string SiouxFalls = "--time-unit 36s --step-seconds 36 --demand-minutes 60";

    internal static readonly (string Name, string Folder, string Options)[] PublicNetworks =
    [
        ("Sioux Falls, half demand", "SiouxFalls", $"{SiouxFalls} --horizon-minutes 120 --demand-scale 0.5"),
        ("Sioux Falls, full demand, to 1%", "SiouxFalls", $"{SiouxFalls} --horizon-minutes 180 --gap 0.01"),
        ("Anaheim", "Anaheim", "--time-unit min --step-seconds 30 --demand-minutes 60 --horizon-minutes 140"),
    ];

    public string Name => "optimum";

    public void Run(string[] arguments)
    {
        Measurement.Header("Case", "Gap", "Iterations", "Computing", "Whole command", "Memory", $"Time / {Headline}");
        var headline = MedianOfThree(Headline);
        void Show(string name, Measurement run) => Measurement.Row(
            name,
            $"{run["gap"]:0.000%}",
            $"{run["iterations"]:N0}",
            $"{run.Seconds:0.0} s",
            $"{run.WallSeconds:0.0} s",
            $"{run.PeakMegabytes:N0} MB",
            $"{run.Seconds / headline.Seconds:0.0}");

        Show(Headline, headline);
        Show("springfield-40-heavy", MedianOfThree("springfield-40-heavy"));
        foreach (var name in new[] { "springfield-20-heavy-peaked", "grid-9", "grid-100" })
        {
            Show(name, Measurement.Of("solve", name));
        }

        foreach (var (name, folder, options) in PublicNetworks)
        {
            var path = Repository.Reference($"networks/tntp/{folder}");
            if (Directory.Exists(path))
            {
                Show(name, Measurement.Of(["solve", path, .. options.Split(' ')]));
            }
            else
            {
                Console.Error.WriteLine($"Skipped {name}: {path} is absent.");
            }
        }

        if (!arguments.Contains("--no-lp"))
        {
            Show(
                $"{Headline}, lp with PDLP at 1e-4",
                Measurement.Of("solve", Headline, "--method", "lp", "--backend", "pdlp"));
        }

        Console.WriteLine($"\nOne loading of {Headline}: {LoadingMilliseconds():0.0} ms (median of 200).");
    }

    private static Measurement MedianOfThree(string name) =>
        Enumerable.Range(0, 3).Select(_ => Measurement.Of("solve", name)).OrderBy(run => run.Seconds).ElementAt(1);

    private static double LoadingMilliseconds()
    {
        var scenario = Scenario.BuiltIn(Headline).Core;
        return Enumerable.Range(0, 200).Select(_ =>
        {
            var start = Stopwatch.GetTimestamp();
            Loading.quickest(scenario);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }).Order().ElementAt(100);
    }
}
