using System.Globalization;
using System.Text.RegularExpressions;
using Dta.Tables;

namespace Dta;

// Shares belong to cells and steps, and cannot be carried over to others. So guidance that version 0.1 wrote for a
// folder runs on that version's cells.
public sealed partial class Guidance
{
    /// <summary>A default horizon of version 0.1 was never more than this many times one of today's.</summary>
    private const int MostHorizons = 5;

    private static Guidance ForEitherCutting(
        Scenario scenario, Func<Scenario, Guidance> read, Func<int> lastStep, double? writtenStepSeconds)
    {
        Guidance? AsReleased()
        {
            try
            {
                var released = scenario.AsReleased!(0);
                if (lastStep() is var last && last >= released.Steps && last < (long)MostHorizons * released.Steps)
                {
                    released = scenario.AsReleased(last + 1);
                }

                var guidance = read(released);
                guidance.Scenario = scenario;
                guidance.RunsOn = released.With(InputNotes.None with
                {
                    Warnings =
                    [
                        "The guidance names the cells and steps into which an earlier version cut these links, so the "
                        + "run uses those. Solve again for guidance on cells that are truer to length.",
                    ],
                });
                return released.StepSeconds == (writtenStepSeconds ?? released.StepSeconds) ? guidance : null;
            }
            catch (InputException)
            {
                return null;
            }
        }

        if (scenario.AsReleased is null)
        {
            return read(scenario);
        }

        // Shares in sources alone would fit any step.
        if (writtenStepSeconds is { } written && written != scenario.StepSeconds)
        {
            return AsReleased() ?? read(scenario);
        }

        try
        {
            return read(scenario);
        }
        catch (InputException)
        {
            if (AsReleased() is { } guidance)
            {
                return guidance;
            }

            throw;
        }
    }

    private static int LastStepIn(string path)
    {
        using var table = TableReader.OpenResult(path, new FaultList(), "step");
        var (column, last) = (table.Column("step"), 0);
        while (table.Read())
        {
            last = table.TryInt(column, out var step) ? Math.Max(last, step) : last;
        }

        return last;
    }

    /// <summary>The step of the run that wrote a guidance file, if the file is still in its result folder.</summary>
    private static double? StepSecondsBeside(string path)
    {
        try
        {
            var scenario = Path.Combine(Path.GetDirectoryName(path) ?? "", "scenario.json");
            return Path.GetFileName(path) == "guidance.csv" && File.Exists(scenario)
                && File.ReadLines(scenario).Take(10).Select(line => StepLine().Match(line))
                    .FirstOrDefault(match => match.Success) is { } found
                ? double.Parse(found.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [GeneratedRegex("""^  "stepSeconds": ([0-9]+(\.[0-9]+)?),$""")]
    private static partial Regex StepLine();
}
