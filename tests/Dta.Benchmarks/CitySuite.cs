using System.Diagnostics;

namespace Dta.Benchmarks;

/// <summary>
/// Whole cities against their targets. The arguments pick cases by the start of their names; without any, all run but
/// <c>verified-chicago</c>, which writes gigabytes. Limits on time are for a machine on which version 0.1.0 solves
/// springfield-20-heavy in 2.2 s. <c>DTA_RELEASED</c> names a built checkout of it, by which they are scaled.
/// </summary>
internal sealed class CitySuite : ISuite
{
    private const double ReferenceSeconds = 2.2;
    private const string Springfield = "springfield-20-heavy";
    private const string Chicago =
        "networks/tntp/Chicago-Sketch --time-unit min --step-seconds 60 --horizon-minutes 180";
    private const string Lima = "networks/gmns/Lima";
    private const string Berlin = "networks/tntp/Berlin-Friedrichshain";
    private const string Tempe = "networks/gmns/Tempe_OSM";
    private const string Ring = "cases/ring --step-seconds 10 --horizon-minutes 180";
    private const string Anaheim =
        "networks/tntp/Anaheim --time-unit min --step-seconds 30 --demand-minutes 60 --horizon-minutes 140";

    private static readonly string? Released = Environment.GetEnvironmentVariable("DTA_RELEASED") is { } checkout
        ? Path.Combine(checkout, "src/Dta.Cli/bin/Release/net10.0/dta.dll")
        : null;

    private readonly Lazy<double> scale = new(() =>
        Released is null ? 1 : Median(() => Before(Command("solve", Springfield)).Seconds) / ReferenceSeconds);

    private readonly Lazy<Measurement> chicago = new(() => Measurement.Of(Command("solve", Chicago, "--gap", "0.01")));

    public string Name => "city";

    public void Run(string[] arguments)
    {
        (string Name, string Input, Func<string, Outcome> Measure)[] cases =
        [
            ("chicago-optimum", Chicago, _ => Within(chicago.Value, 0.01, 45, 2000)),
            ("chicago-equilibrium", Chicago, Reaching("equilibrium", 0.01, 45, 3000)),
            ("lima-optimum", Lima, Reaching("solve", 0.001, 15, 2000)),
            ("lima-equilibrium", Lima, Reaching("equilibrium", 0.001, 15, 2000)),
            ("berlin-optimum", Berlin, Reaching("solve", 0.01, 30, 1500)),
            ("berlin-equilibrium", Berlin, Reaching("equilibrium", 0.01, 30, 1500)),
            ("tempe-optimum", Tempe, Reaching("solve", 0.01, 30, 1500)),
            ("tempe-equilibrium", Tempe, Reaching("equilibrium", 0.01, 30, 1500)),
            ("ring", Ring, Reaching("solve", 0.01, 5, null)),
            ("springfield", Springfield, input => TwiceAsFast(Command("solve", input), run => run.Seconds)),
            ("anaheim-optimum", Anaheim, input => TwiceAsFast(Command("solve", input), run => run.Seconds)),
            ("anaheim-simulate", Anaheim, input => TwiceAsFast(Command("simulate", input), run => run.WallSeconds)),
            ("fifo", Chicago, Fifo),
            ("grains", Chicago, Grains),
            ("verified-chicago", Chicago, Verified),
        ];
        Console.WriteLine(Released is null
            ? "DTA_RELEASED is not set: limits are not scaled, and comparisons with it are left out.\n"
            : $"Version 0.1.0 solves {Springfield} in {scale.Value * ReferenceSeconds:0.00} s here.\n");
        Measurement.Header("Case", "Result", "Target", "Met");
        foreach (var (name, input, measure) in cases.Where(each => arguments.Length == 0
            ? each.Name != "verified-chicago"
            : arguments.Any(start => each.Name.StartsWith(start, StringComparison.Ordinal))))
        {
            var outcome = input == Springfield || Directory.Exists(Command("", input)[1])
                ? measure(input)
                : new("skipped: its reference data is absent", "", null);
            var met = outcome.Met switch { true => "yes", false => "NO", _ => "" };
            Measurement.Row(name, outcome.Result, outcome.Target, met);
        }
    }

    private static string[] Command(string command, string input, params string[] more)
    {
        var words = input.Split(' ');
        var scenario = input == Springfield ? input : Repository.Reference(words[0]);
        return [command, scenario, .. words[1..], .. more, "--summary-only"];
    }

    private static Measurement Before(string[] command) => Measurement.Of(Released!, command);

    private static double Median(Func<double> measure) =>
        Enumerable.Range(0, 3).Select(_ => measure()).Order().ElementAt(1);

    private static Outcome Ratio(double seconds, double against, string what, double most) => new(
        $"{seconds:0.00} s against {against:0.00} s: {seconds / against:0.00}",
        $"at most {most} of {what}",
        seconds <= most * against);

    private static Outcome TwiceAsFast(string[] command, Func<Measurement, double> seconds) => Released is null
        ? new($"{seconds(Measurement.Of(command)):0.00} s", "", null)
        : Ratio(
            Median(() => seconds(Measurement.Of(command))),
            Median(() => seconds(Before(command))),
            "version 0.1.0",
            0.5);

    private static Outcome Fifo(string input) => Ratio(
        Measurement.Of(Command("simulate", input, "--threads", "1", "--fifo")).WallSeconds,
        Measurement.Of(Command("simulate", input, "--threads", "1")).WallSeconds,
        "the plain loading",
        2);

    /// <summary>The optimum with all its files, through the independent checker of the reference data.</summary>
    private static Outcome Verified(string input)
    {
        var (verdict, passed) = ("", false);
        var withAllFiles = Command("solve", input, "--gap", "0.01")[..^1];
        var run = Measurement.Of(Repository.Built("src/Dta.Cli", "dta"), withAllFiles, folder =>
        {
            string[] check = [Repository.Reference("tools/check_result.py"), folder, "--gap", "0.01", "--large"];
            var start = new ProcessStartInfo("python3", check) { RedirectStandardOutput = true };
            using var checker = Process.Start(start)!;
            verdict = checker.StandardOutput.ReadToEnd().Trim();
            checker.WaitForExit();
            passed = checker.ExitCode == 0;
        });
        var cost = $"{run.WallSeconds:0.0} s and {run.PeakMegabytes:N0} MB with all files";
        return new($"{cost}; {verdict}", "passes the check", passed);
    }

    private Outcome Grains(string input)
    {
        var grains = TwoNodeService.MeasureAsync(Command("solve", input, "--gap", "0.01")).GetAwaiter().GetResult();
        var same = grains["totalTravelTimeHours"] == chicago.Value["totalTravelTimeHours"];
        var timed = Ratio(grains.Seconds, chicago.Value.Seconds, "the time on threads", 1.3);
        return new($"{timed.Result}, {(same ? "the same" : "ANOTHER")} total", timed.Target, same & timed.Met);
    }

    /// <summary>A run that misses its target is stopped at three times the limit.</summary>
    private Func<string, Outcome> Reaching(string command, double gap, double seconds, double? megabytes) => input =>
    {
        var limit = $"{3 * seconds * scale.Value:0}";
        var run = Measurement.Of(Command(command, input, "--gap", $"{gap}", "--time-limit", limit));
        return Within(run, gap, seconds, megabytes);
    };

    private Outcome Within(Measurement run, double gap, double seconds, double? megabytes)
    {
        var (reached, limit) = (double.IsNaN(run["gap"]) ? run["relativeGap"] : run["gap"], seconds * scale.Value);
        return new(
            $"{run["totalTravelTimeHours"]:N0} h, gap {reached:0.000%}, {run["iterations"]:N0} iterations, "
                + $"{run.WallSeconds:0.0} s, {run.PeakMegabytes:N0} MB",
            $"{gap:0.#%} in {limit:0.#} s{(megabytes is null ? "" : $" and {megabytes:N0} MB")}",
            reached <= gap && run.WallSeconds <= limit && !(run.PeakMegabytes > megabytes));
    }

    private sealed record Outcome(string Result, string Target, bool? Met);
}
