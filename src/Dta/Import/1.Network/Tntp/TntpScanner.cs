using System.Globalization;
using Dta.Tables;

namespace Dta.Import;

/// <summary>
/// Splits a TNTP file into metadata, comments and rows of words. Spaces, tabs and semicolons all separate.
/// </summary>
internal sealed class TntpScanner(TextFile file, FaultList faults) : IDisposable
{
    private readonly RowScanner lines = new(file.Open(), '\n', quotes: false);
    private readonly Dictionary<string, string> tags = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Range> words = [];
    private int faultCount;
    private bool started;
    private bool? usesDecimalComma;

    /// <summary>
    /// Comments and other text above the first row of numbers, where column names and units are found.
    /// </summary>
    public List<string> Headings { get; } = [];

    public int Count => words.Count;

    public long Line => lines.Row;

    public ReadOnlySpan<char> this[int index] => (uint)index < (uint)words.Count ? lines[0][words[index]] : [];

    public string? Tag(string name) => tags.GetValueOrDefault(name);

    /// <summary>
    /// A number in the metadata; null if the tag is absent, and null with a fault if it is no number.
    /// </summary>
    public double? NumberTag(string name)
    {
        if (Tag(name)?.Split('~')[0].Trim(' ', '\t', ';', '"') is not { Length: > 0 } text)
        {
            return null;
        }

        var bare = NumberText.Bare(text);
        if (NumberText.TryParse(NumberText.Invariant(bare, NumberText.DecimalMark(bare) ?? '.'), out var value)
            && value >= 0)
        {
            return value;
        }

        faults.Add(
            $"{file.Name}, <{name}>", $"{TableReader.Quote(text)} is not a count.", "Correct it, or remove the line.");
        return null;
    }

    /// <summary>Moves to the next row of data. Text above the first is a title.</summary>
    public bool Next()
    {
        while (faultCount < TableReader.MostFaults && lines.Next())
        {
            var line = lines[0];
            if (line.TrimStart('"') is ['<', .. var tagged] && tagged.IndexOf('>') is var close and > 0)
            {
                tags[tagged[..close].Trim().ToString()] = tagged[(close + 1)..].Trim().ToString();
                continue;
            }

            Split(line.IndexOf('~') is var comment and >= 0 ? line[..comment] : line);
            if (words.Count > 0 && this[0] is not "```" && (started || IsData()))
            {
                return started = true;
            }

            if (!started && !line.IsEmpty && Headings.Count < TableHeader.MostRowsAbove)
            {
                Headings.Add(line[..Math.Min(line.Length, 1000)].ToString());
            }
        }

        if (lines.Failure is { } failure)
        {
            faults.Add($"{file.Name}, line {Line}", failure.Problem, "Check that this is a TNTP file.");
        }

        return false;
    }

    public bool IsWord(int index, string word) => this[index].Equals(word, StringComparison.OrdinalIgnoreCase);

    public bool TryNode(int index, string field, out int node) =>
        int.TryParse(IdIndex.Plain(this[index]), NumberStyles.None, CultureInfo.InvariantCulture, out node)
        || Fault(field, Describe(index, "a node number"), "Write a whole number.");

    public bool TryNumber(int index, string field, out double value)
    {
        var text = this[index];
        if (usesDecimalComma != true && NumberText.TryParse(text, out value))
        {
            return true;
        }

        var bare = NumberText.Bare(text);
        if (text.Contains(','))
        {
            usesDecimalComma ??= !HasDecimalPoints();
        }

        var mark = NumberText.DecimalMark(bare) ?? (usesDecimalComma == true ? ',' : '.');
        return NumberText.TryParse(NumberText.Invariant(bare, mark), out value)
            || Fault(field, Describe(index, "a finite number"), "Write a plain number, such as 12 or 2.75.");
    }

    public bool TryAmount(int index, string field, out double value)
    {
        if (!TryNumber(index, field, out value))
        {
            return false;
        }

        var problem = value < 0 ? "is negative" : "is too large to be real";
        return value is >= 0 and <= LinkChecks.Largest
            || Fault(field, $"{TableReader.Quote(this[index])} {problem}.", "Correct the value.");
    }

    /// <summary>Whether a colon stands between a word and the next.</summary>
    public bool HasColonAfter(int index) =>
        lines[0][words[index].End..(index + 1 < Count ? words[index + 1].Start : ^0)].Contains(':');

    /// <summary>Reports a field of the current line, and returns false.</summary>
    public bool Fault(string field, string problem, string remedy)
    {
        faultCount++;
        faults.Add($"{file.Name}, line {Line}, {field}", problem, remedy);
        return false;
    }

    public void RefuseBeyond(int rows, int most)
    {
        if (rows > most)
        {
            throw new InputException(file.Name, $"The file has more than the limit of {most:N0} rows.", "Cut it down.");
        }
    }

    public void Dispose() => lines.Dispose();

    private string Describe(int index, string expected) =>
        this[index].IsEmpty
            ? "The line ends before this field."
            : $"{TableReader.Quote(this[index])} is not {expected}.";

    // A row with one mistyped word must not pass for a title, and a title may start with a year.
    private bool IsData() =>
        IsWord(0, "Origin") ? IsNumeric(1) : Enumerable.Range(0, Count).Count(IsNumeric) * 2 > Count;

    private bool IsNumeric(int index) => NumberText.TryParse(this[index].ToString().Replace(",", ""), out _);

    private bool HasDecimalPoints()
    {
        using var other = new TntpScanner(file, new FaultList());
        while (other.Next())
        {
            for (var index = 0; index < other.Count; index++)
            {
                if (other[index].Contains('.') && NumberText.DecimalMark(other[index].ToString()) == '.')
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void Split(ReadOnlySpan<char> line)
    {
        words.Clear();
        for (int at = 0, start = 0; at <= line.Length; at++)
        {
            if (at == line.Length || line[at] is ';' or ':' or '"' or <= ' ' || char.IsWhiteSpace(line[at]))
            {
                var end = at > start && line[at - 1] == ',' ? at - 1 : at;
                if (end > start)
                {
                    words.Add(start..end);
                }

                start = at + 1;
            }
        }
    }
}
