using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>What <c>solve --no-meters</c> wins. The arguments pick cases by the start of their names.</summary>
internal sealed class GuidanceSuite : ISuite
{
    /// <summary>Where meters could save less than this part of the time, the share won says little.</summary>
    private const double NotableGain = 0.02;

    public string Name => "guidance";

    public void Run(string[] arguments)
    {
        var cases = Scenario.BuiltInNames.Select(name => (Name: name, Input: (string[])[name]))
            .Concat(
                from network in OptimumSuite.PublicNetworks
                let path = Repository.Reference($"networks/tntp/{network.Folder}")
                where Directory.Exists(path)
                select (network.Name, Input: (string[])[path, .. network.Options.Split(' ')]))
            .Where(each => arguments.Length == 0
                || arguments.Any(start => each.Name.StartsWith(start, StringComparison.OrdinalIgnoreCase)));
        var parts = new List<double>();
        Measurement.Header("Case", "Selfish", "Guided", "Bound", "Part won", "Computing");
        foreach (var (name, input) in cases)
        {
            var run = Measurement.Of(["solve", .. input, "--no-meters", "--summary-only"]);
            var (selfish, guided, bound) = (run["equilibriumHours"], run["totalTravelTimeHours"], run["lowerBoundHours"]);
            var notable = selfish - bound > NotableGain * selfish;
            var part = (selfish - guided) / (selfish - bound);
            parts.AddRange(notable ? [part] : []);
            Measurement.Row(
                name, $"{selfish:N2} h", $"{guided:N2} h", $"{bound:N2} h", notable ? $"{part:0%}" : "", $"{run.Seconds:0.0} s");
        }

        Console.WriteLine($"\nOn average {parts.DefaultIfEmpty(double.NaN).Average():0%} of the gain, in {parts.Count} cases.");
    }
}
