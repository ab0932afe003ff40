namespace Dta;

/// <summary>What must be said about a run's inputs. It travels with them into summary.json and the report.</summary>
/// <param name="Assumptions">Units and settings that were chosen for the user.</param>
/// <param name="Warnings">What was left out, filled in or adjusted, and figures that look wrong.</param>
/// <param name="Unused">Files, sheets and columns that hold data and were not read.</param>
internal sealed record InputNotes(
    IReadOnlyList<string> Assumptions, IReadOnlyList<string> Warnings, IReadOnlyList<string> Unused)
{
    public static InputNotes None { get; } = new([], [], []);

    /// <summary>Those warnings that every run works out afresh. A file omits them, as an edit may mend them.</summary>
    public IReadOnlyList<string> Findings { get; private init; } = [];

    public static InputNotes Found(IReadOnlyList<string> warnings) => new([], warnings, []) { Findings = warnings };

    /// <summary>The notes that came with a table's rows; none for a list that a program made.</summary>
    public static InputNotes Of<T>(IEnumerable<T> rows) => (rows as NotedList<T>)?.Notes ?? None;

    public bool Equals(InputNotes? other) => other is not null && Assumptions.SequenceEqual(other.Assumptions)
        && Warnings.SequenceEqual(other.Warnings) && Unused.SequenceEqual(other.Unused);

    public override int GetHashCode() => HashCode.Combine(Assumptions.Count, Warnings.Count, Unused.Count);

    public InputNotes Reworded(Func<string, string> reword) =>
        new([.. Assumptions.Select(reword)], [.. Warnings.Select(reword)], [.. Unused.Select(reword)]);

    public InputNotes And(InputNotes more) => new(
        [.. Assumptions.Union(more.Assumptions)], [.. Warnings.Union(more.Warnings)], [.. Unused.Union(more.Unused)])
    {
        Findings = [.. Findings, .. more.Findings],
    };

    public InputNotes WithoutFindings() => new(Assumptions, [.. Warnings.Except(Findings)], Unused);
}

/// <summary>What was read from a table, with the table's notes, for methods that return a plain list.</summary>
internal sealed class NotedList<T>(IEnumerable<T> rows, InputNotes notes) : List<T>(rows)
{
    public InputNotes Notes => notes;
}
