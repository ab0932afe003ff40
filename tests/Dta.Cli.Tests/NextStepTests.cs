using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Dta.Tests;

namespace Dta.Cli.Tests;

/// <summary>A trip of 71 s, beside a road of two hours that makes the scenario large at a step of a second.</summary>
public sealed class NextStepTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public NextStepTests()
    {
        scratch.Write("town_net.tntp", "<NUMBER OF ZONES> 2\n1 2 1800 1 71\n3 4 1800 100 7200");
        scratch.Write("town_trips.tntp", "Origin 1\n2 : 600;");
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>7,271 connectors make 393 million moves in 900 minutes, and 436 million in 1,000.</summary>
    [Theory]
    [InlineData("900", false)]
    [InlineData("1000", true)]
    public void A_result_of_gigabytes_is_advised_to_be_a_summary(string minutes, bool isSummary)
    {
        var next = Advice(minutes, availableBytes: 1e12);
        Assert.Null(next.MemoryWarning);
        Assert.EndsWith(isSummary ? "--time-limit 600 --summary-only" : "--time-limit 600", next.Command);
    }

    [Fact]
    public void A_scenario_that_does_not_fit_is_given_a_step_that_does_with_its_error()
    {
        var next = Advice("900", availableBytes: 5e8);

        var advised = Assert.Single(Regex.Matches(next.Command, @"--step-seconds (\d+)")).Groups[1].Value;
        var step = int.Parse(advised, CultureInfo.InvariantCulture);
        var percent = 100 * ((Math.Round(71.0 / step) * step) - 71) / 71;
        Assert.NotEqual(0, percent);
        Assert.EndsWith(
            $"off by {Math.Abs(percent):0.#}% trip by trip and by {percent:+0.#;-0.#}% in all.", next.MemoryWarning);
        Assert.InRange(Advice("900", availableBytes: 5e8, advised).SolveBytes, 0, 5e8);
    }

    private NextStep Advice(string minutes, double availableBytes, string step = "1")
    {
        var (command, argument) = (new Command("check"), new ScenarioArgument());
        argument.AddTo(command);
        var parsed = command.Parse(
            [scratch.Path, "--time-unit", "s", "--step-seconds", step, "--horizon-minutes", minutes]);
        var (scenario, _) = argument.Read(parsed, new Terminal(TextWriter.Null, TextWriter.Null, false, default));
        return NextStep.For(argument, parsed, scenario, isFolder: true, availableBytes);
    }
}
