using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Dta.Tables;

namespace Dta.Cli;

/// <summary>What a sweep varies.</summary>
internal enum Swept
{
    /// <summary>The revenue weight, with the time weight making up the rest of 1.</summary>
    Weights,
    Population,
    Crossover,
    Mutation,
    Seed,
}

internal sealed class SweepCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var file = new Option<string>("--out")
        {
            Description = "The CSV file to write, with a row for each value and generation.",
            HelpName = "file",
            Required = true,
        };
        var vary = Flags.Choice<Swept>(
            "--vary",
            "What to vary. Default: weights, where a value is the weight of revenue and the rest of 1 that of time.");
        var values = new Option<string>("--values")
        {
            Description = "The values to try, such as 0.2,0.3,0.4.",
            HelpName = "list",
        };
        var command = new Command("sweep", "Allocate the same bids for a range of weights or search settings.")
        {
            file, vary, values,
        };
        var flags = new AllocationFlags(command, "auto for weights, else genetic");
        var limits = new LimitFlags(command);
        var scenario = new ScenarioArgument();
        scenario.AddTo(command);
        command.SetAction(parsed =>
        {
            var swept = parsed.GetValue(vary) ?? Swept.Weights;
            var common = limits.Apply(
                parsed, flags.Read(parsed, swept == Swept.Weights ? AllocationMethod.Auto : AllocationMethod.Genetic));
            var runs = Values(swept, parsed.GetValue(values)).Select(value => (value, With(common, swept, value)))
                .ToArray();
            var faults = new FaultList();
            Array.ForEach(runs, run => run.Item2.Check(faults));
            faults.ThrowIfAny();
            flags.WarnOfIdle(parsed, terminal, common.Method, swept);
            var market = PermitMarket.For(scenario.Load(parsed, terminal), common.Method);
            var bids = flags.ReadBids(parsed, market);
            var finished = false;
            SafeFile.Write(
                parsed.GetRequiredValue(file),
                stream => finished = Sweep(terminal, market, bids, Words.Of(swept), runs, stream));
            var what = finished ? "The sweep" : "The sweep was stopped early; what it has";
            terminal.Out.WriteLine($"{what} is in {parsed.GetRequiredValue(file)}.");
            return finished ? ExitStatus.Done : ExitStatus.StoppedEarly;
        });
        return command;
    }

    /// <summary>The defaults are those of Figures 7-6 to 7-9.</summary>
    private static double[] Values(Swept swept, string? list)
    {
        var (whole, most) = swept is Swept.Population or Swept.Seed ? (true, int.MaxValue) : (false, 1);
        double Parse(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && value >= 0 && value <= most && (!whole || double.IsInteger(value))
                ? value
                : throw new InputException(
                    "--values",
                    $"One is \"{text}\".",
                    $"Use {(whole ? "whole numbers" : "numbers from 0 to 1")} with commas between them.");

        return list is not null ? [.. list.Split(',').Select(Parse)] : swept switch
        {
            Swept.Weights => [0, 0.2, 0.4, 0.6, 0.8, 1],
            Swept.Population => [50, 100, 150, 200, 250],
            Swept.Crossover => [0.4, 0.5, 0.6],
            Swept.Mutation => [0.2, 0.3, 0.4],
            _ => [1, 2, 3],
        };
    }

    private static AllocationOptions With(AllocationOptions options, Swept swept, double value) => swept switch
    {
        Swept.Weights => options with { RevenueWeight = value, TimeWeight = (double)(1 - (decimal)value) },
        Swept.Population => options with { Population = (int)value },
        Swept.Crossover => options with { Crossover = value },
        Swept.Mutation => options with { Mutation = value },
        _ => options with { Seed = (int)value },
    };

    /// <summary>Whether all runs finished. The time limit is for all of them together.</summary>
    private static bool Sweep(
        Terminal terminal,
        PermitMarket market,
        IReadOnlyList<Bid> bids,
        string name,
        (double Value, AllocationOptions Options)[] runs,
        Stream stream)
    {
        using var csv = new CsvWriter(
            stream,
            CsvAudience.Programs,
            [
                "parameter", "value", "generation", "best_objective", "objective", "travel_time_hours", "revenue",
                "winners", "seconds",
            ]);
        var clock = Stopwatch.StartNew();
        terminal.Out.WriteLine($"{name,10} {"objective",12} {"travel time",14} {"revenue",12} {"winners",8}");
        foreach (var (value, options) in runs)
        {
            var left = options.TimeLimit - clock.Elapsed;
            AllocationResult? result;
            using (var progress = new AllocationProgressLine(terminal, $"{name} {value}: "))
            {
                result = left <= TimeSpan.Zero
                    ? null
                    : market.Allocate(
                        bids, options with { Compare = false, TimeLimit = left }, progress, terminal.Cancellation);
            }

            if (result is not { Finished: true })
            {
                return false;
            }

            var hours = ResultWording.Hours(result.TotalTravelTimeHours);
            terminal.Out.WriteLine(
                $"{value,10} {result.Objective,12:N2} {hours,14} {result.Revenue,12:N2} {result.Winners,8:N0}");
            foreach (var (generation, best) in result.ObjectiveByGeneration.Index())
            {
                csv.Text(name).Number(value).Number(generation).Number(best, 4).Number(result.Objective, 4);
                csv.Number(result.TotalTravelTimeHours, 6).Cents(result.RevenueCents).Number(result.Winners);
                csv.Number(result.Traffic.Summary.Seconds, 3).EndRow();
            }
        }

        return true;
    }
}
