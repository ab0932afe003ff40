using System.CommandLine;

namespace Dta.Cli;

/// <summary>The command to type after <c>dta check</c>, chosen so that it fits in memory.</summary>
internal sealed record NextStep(string Command, double SolveBytes, string? MemoryWarning = null)
{
    /// <summary>A solve that needs more than this takes minutes at least, so the command gets a time limit.</summary>
    private const double LargeBytes = 1e9;

    /// <summary>Steps x connectors x destinations, past which flows.csv runs to a gigabyte or more.</summary>
    private const double CityMoves = 4e8;

    private const double LongestStepSeconds = 900;

    public static NextStep For(
        ScenarioArgument argument, ParseResult parsed, Scenario scenario, bool isFolder, double availableBytes)
    {
        var bytes = FastMethod.BytesNeeded(scenario);
        var typed = argument.Retyped(parsed);
        if (scenario.Trips == 0 && isFolder)
        {
            return new NextStep($"dta check {argument.Retyped(parsed, without: "--demand")} --demand FILE", bytes);
        }

        if (bytes <= availableBytes)
        {
            return new NextStep(Solve(typed, bytes) + Brevity(scenario), bytes);
        }

        var tooLarge = $"A solve needs about {MemoryGuard.Size(bytes)} of memory, more than this machine has.";
        return isFolder
            && StepThatFits(argument, parsed, scenario.StepSeconds, bytes, availableBytes)
                is var (step, fitting, counts)
            ? new NextStep(
                Solve($"{argument.Retyped(parsed, without: "--step-seconds")} --step-seconds {step}", fitting)
                    + Brevity(scenario),
                bytes,
                $"{tooLarge} With --step-seconds {step} it needs {MemoryGuard.Size(fitting)}, and free-flow times are "
                + $"off by {100 * counts.TripTimeError:0.#}% trip by trip and by "
                + $"{100 * counts.RoundingBias:+0.#;-0.#;0}% in all.")
            : new NextStep(
                $"dta simulate {typed} --out results/quickest{Brevity(scenario)}",
                bytes,
                $"{tooLarge} Use fewer cells, steps or destinations; simulate needs far less.");
    }

    private static string Brevity(Scenario scenario) =>
        (double)scenario.Steps * scenario.Connectors.Count * scenario.Core.DestinationCount > CityMoves
            ? " --summary-only"
            : "";

    private static string Solve(string scenario, double bytes) =>
        $"dta solve {scenario} --out results/optimum{(bytes > LargeBytes ? " --time-limit 600" : "")}";

    private static (double Step, double Bytes, ImportCounts Counts)? StepThatFits(
        ScenarioArgument argument, ParseResult parsed, double step, double bytes, double availableBytes)
    {
        // Advice leaves a margin. Memory falls with the square of the step at best, so a guess overshoots by no more
        // than its rounding.
        var target = 0.85 * availableBytes;
        ImportResult import;
        do
        {
            var wanted = step * Math.Max(1.2, Math.Sqrt(bytes / target));
            var grain = wanted > 30 ? 30 : wanted > 5 ? 5 : 1;
            if ((step = grain * Math.Ceiling(wanted / grain)) > LongestStepSeconds)
            {
                return null;
            }

            import = argument.AtStep(parsed, step);
            bytes = FastMethod.BytesNeeded(import.Scenario);
        }
        while (bytes > target);

        return (step, bytes, import.Counts);
    }
}
