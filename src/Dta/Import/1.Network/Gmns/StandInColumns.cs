using Dta.Tables;

namespace Dta.Import;

/// <summary>
/// Columns of link.csv that are not in the specification, and are read only for rows that lack the column that is.
/// One that no row needs stays unused, and is reported as such.
/// </summary>
internal sealed class StandInColumns(TableReader table, ImportNotes notes)
{
    private const string LimitNames = "speed_limit|maxspeed|max_speed|posted_speed";
    private const string OneWayNames = "oneway|one_way";

    private int? limit, oneWay;

    /// <summary>A number, perhaps with its unit as in "30 mph".</summary>
    public (double? Speed, SpeedUnit? Unit) SpeedLimit(string link)
    {
        var column = limit ??= table.Column(LimitNames);
        if (table.IsMissing(column))
        {
            return default;
        }

        var text = table.Span(column);
        var cut = text.IndexOfAnyInRange('A', 'z') is var letter and >= 0 ? letter : text.Length;
        var unit = Units.Speed(cut < text.Length ? text[cut..].ToString() : table.Unit(column));
        var speed = cut == text.Length ? table.Amount(column)
            : unit is not null && NumberText.TryParse(text[..cut].Trim(), out var number) ? number
            : null;
        var isPlain = speed is > 0 and <= LinkChecks.Largest;
        notes.Tally(
            isPlain ? "Links with no free_speed, given their speed limit" : "Speed limits that are no speed, ignored",
            link);
        return isPlain ? (speed, unit) : default;
    }

    public bool? OneWay(string link)
    {
        var word = table.Word(oneWay ??= table.Column(OneWayNames));

        // F and T are false and true to some tools, and directions to others.
        bool? isOneWay = word switch
        {
            "1" or "true" or "yes" or "y" => true,
            "0" or "false" or "no" or "n" => false,
            _ => null,
        };
        if (isOneWay is null && word.Length > 0)
        {
            notes.Tally(
                "Links whose oneway is neither true nor false, read as one-way from from_node_id",
                $"{link}: {word}",
                "Give the column 'directed', with the nodes in driving order.");
        }

        return isOneWay;
    }
}
