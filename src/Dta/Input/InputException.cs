namespace Dta;

/// <summary>One thing wrong with an input.</summary>
/// <param name="Place">The file, row and field, or the option, such as <c>bids.csv, row 7, amount</c>.</param>
/// <param name="Problem">What is wrong there, as a sentence.</param>
/// <param name="Remedy">What to change, as a sentence.</param>
public sealed record InputFault(string Place, string Problem, string Remedy)
{
    /// <summary>The fault on one line.</summary>
    public override string ToString() => $"{Place}: {Problem} {Remedy}";
}

/// <summary>An input was refused. It lists every fault found, and nothing was changed.</summary>
public sealed class InputException : Exception
{
    private const int MostShown = 100;

    /// <summary>Refuses an input for these faults.</summary>
    public InputException(IReadOnlyList<InputFault> faults)
        : base(Describe(faults)) => Faults = faults;

    internal InputException(string place, string problem, string remedy)
        : this([new InputFault(place, problem, remedy)])
    {
    }

    /// <summary>Every fault; the message shows the first hundred.</summary>
    public IReadOnlyList<InputFault> Faults { get; }

    private static string Describe(IReadOnlyList<InputFault> faults)
    {
        var lines = faults.Take(MostShown).Select(fault => fault.ToString());
        return string.Join(
            '\n', faults.Count > MostShown ? lines.Append($"... and {faults.Count - MostShown} more.") : lines);
    }
}
