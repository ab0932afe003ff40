using Dta.Tables;

namespace Dta.Import;

/// <summary>What an import assumed and adjusted. Many rows with one flaw make one warning.</summary>
internal sealed class ImportNotes
{
    private const int MostExamples = 5;

    private readonly List<string> assumptions = [];
    private readonly List<string> warnings = [];
    private readonly List<string> unused = [];
    private readonly OrderedDictionary<(string What, string Remedy), (int Count, List<string> Examples)> tallies = [];

    public IReadOnlyList<string> Warnings =>
        [.. warnings, .. tallies.Select(tally => Describe(tally.Key, tally.Value))];

    public void Assume(string sentence) => assumptions.Add(sentence);

    public void Warn(string sentence) => warnings.Add(sentence);

    /// <summary>Lists data that was not read and is neither a whole file nor a column, which the job finds.</summary>
    public void Unused(string what) => unused.Add(what);

    public InputNotes ToInputNotes() => new([.. assumptions.Distinct()], [.. Warnings.Distinct()], [.. unused]);

    /// <summary>For a doubt on which everything else depends.</summary>
    public void WarnFirst(string sentence) => warnings.Insert(0, sentence);

    /// <summary>Counts one case of a flaw, which is named as a plural: "Links with no lanes, given one".</summary>
    public void Tally(string what, string example, string remedy = "")
    {
        var (count, examples) = tallies.GetValueOrDefault((what, remedy));
        examples ??= [];
        if (examples.Count < MostExamples)
        {
            examples.Add(TableReader.Shorten(example, 200));
        }

        tallies[(what, remedy)] = (count + 1, examples);
    }

    private static string Describe((string What, string Remedy) flaw, (int Count, List<string> Examples) cases)
    {
        var more = cases.Count > cases.Examples.Count ? "; ..." : "";
        return $"{flaw.What}: {cases.Count:N0} ({string.Join("; ", cases.Examples)}{more}). {flaw.Remedy}".TrimEnd();
    }
}
