using Dta.Core.Lp;
using Dta.Core.Modeling;

namespace Dta;

/// <summary>The system optimum as one linear program, for other solvers.</summary>
public static class LinearProgram
{
    /// <summary>Solvers count entries in 32 bits, and a variable has up to ten.</summary>
    private const long MostVariables = 200_000_000;

    /// <summary>
    /// Writes the program in the free MPS format. Its objective is in vehicle steps. Its columns are
    /// <c>y(step,connector,destination)</c> and <c>stay(step,cell,destination)</c>, numbered from 0 in the order of the
    /// scenario; comments at the top of the file name the destinations.
    /// </summary>
    /// <exception cref="InputException">It does not fit in memory, or the file cannot be written.</exception>
    public static void SaveMps(Scenario scenario, string path, CancellationToken cancellation = default)
    {
        RequireMemory(scenario, 700);
        SafeFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream) { NewLine = "\n" };
            writer.WriteLine(FormattableString.Invariant($"* Objective: vehicle steps of {scenario.StepSeconds} s"));
            foreach (var (destination, sink) in scenario.Core.Sinks.Index())
            {
                writer.WriteLine($"* Destination {destination} is cell {sink}");
            }

            foreach (var line in Mps.lines(FormulationModule.create(scenario.Core).Model))
            {
                cancellation.ThrowIfCancellationRequested();
                writer.WriteLine(line);
            }
        });
    }

    internal static void RequireMemory(Scenario scenario, double bytesPerVariable)
    {
        var remedy = $"Use {Spelled.SolveMethod.Set(SolveMethod.Auto)}, a longer step or a shorter horizon.";
        var variables = FormulationModule.size(scenario.Core);
        var sharedRows = 3.0 * scenario.Steps * scenario.Cells.Count;
        var what = $"The linear program, with up to {variables:N0} variables,";
        MemoryGuard.Require(bytesPerVariable * (variables + (sharedRows / 3)), scenario.Name, what, remedy);
        if (variables + sharedRows > MostVariables)
        {
            throw new InputException(scenario.Name, $"{what} is more than the solvers can number.", remedy);
        }
    }
}
