namespace Dta.Reports;

/// <summary>What people call the place of a source or sink. "M.in" and "M.out" are both "Zone M".</summary>
internal static class PlaceNames
{
    public static string Of(string cellId)
    {
        var label = Label(cellId);
        return label.Length <= 2 || !label.Any(char.IsLetter) ? $"Zone {label}" : label;
    }

    /// <summary>The short form, for a marker on the map.</summary>
    public static string Label(string cellId)
    {
        var stem = Stem(cellId) switch
        {
            "in" => "Start",
            "out" => "End",
            var other => other.Replace('_', ' '),
        };
        return stem.Length > 2 ? char.ToUpperInvariant(stem[0]) + stem[1..] : stem;
    }

    /// <summary>What a zone's source and sink have in common.</summary>
    public static string Stem(string cellId) =>
        cellId.LastIndexOf('.') is > 0 and var dot && cellId[dot..] is ".in" or ".out" ? cellId[..dot] : cellId;
}
