using Dta.Tables;

namespace Dta;

/// <summary>A checked row of a changes table. Times are in steps, which need not be whole.</summary>
/// <param name="Row">As a spreadsheet numbers it.</param>
/// <param name="Cells">Where its road is entered.</param>
/// <param name="Start">When it begins.</param>
/// <param name="End">When it is over; infinite if it lasts as long as the run.</param>
/// <param name="MaxInflow">Vehicles per step.</param>
/// <param name="Toll">Currency units per vehicle.</param>
internal sealed record ChangeRow(long Row, int[] Cells, double Start, double End, double? MaxInflow, double? Toll);

/// <summary>Reads the rows of a changes table, and reports each that does not fit the scenario.</summary>
internal sealed class ChangeRows(Scenario scenario, TableReader table)
{
    public const string Road = "road|link_id|link|cell";
    public const string Start = "start_minute|start_minutes|start_min";
    public const string End = "end_minute|end_minutes|end_min";
    public const string Capacity = "capacity_per_hour|capacity";
    public const string Toll = "toll|tolls";

    /// <summary>Minutes that were rounded for a table still mean a whole step if they are this near it.</summary>
    private const double RoundingSteps = 0.01;

    /// <summary>Each suggestion compares every name, so a table for another network gets only a few.</summary>
    private const int MostSuggestions = 20;

    private static readonly string[] TimeWords = ["start", "end", "begin", "until", "from", "time"];

    private readonly RoadIndex roads = new(scenario);
    private readonly int road = table.Column(Road);
    private readonly int start = table.Column(Start);
    private readonly int end = table.Column(End);
    private readonly int capacity = table.Column(Capacity);
    private readonly int toll = table.Column(Toll);
    private int suggestions;

    public List<ChangeRow> ReadAll()
    {
        CheckHeader();
        var rows = new List<ChangeRow>();
        while (table.Read())
        {
            var cells = Cells();
            var (first, past) = (Step(start) ?? 0, Step(end) ?? double.PositiveInfinity);
            if (past <= first)
            {
                table.Fault(
                    end,
                    $"It ends at minute {Minutes(past)}, which is not after its start at minute {Minutes(first)}.",
                    "Use a later end, or leave it blank for the rest of the run.");
            }

            var perHour = Amount(capacity, ScenarioLimits.Money, "Use 0 for a closure, or the vehicles an hour.");
            var amount = Amount(toll, ScenarioLimits.Money, "Use an amount from 0 to a billion, or leave it blank.");
            rows.Add(new ChangeRow(table.Row, cells, first, past, perHour * scenario.StepSeconds / 3600, amount));
        }

        return rows;
    }

    /// <summary>A column that was passed over or misread here would make a change last all day, or vanish.</summary>
    private void CheckHeader()
    {
        const string Columns = "The columns are road, start_minute, end_minute, capacity_per_hour and toll.";
        if (capacity < 0 && toll < 0)
        {
            throw new InputException(table.Name, "It has neither capacity_per_hour nor toll.", Columns);
        }

        var unknownTime = table.Titles.Where((_, column) => column != start && column != end).FirstOrDefault(
            title => TimeWords.Any(word => title.StartsWith(word, StringComparison.OrdinalIgnoreCase)));
        if ((start < 0 || end < 0) && unknownTime is not null)
        {
            throw new InputException(
                table.Name, $"The column {TableReader.Quote(unknownTime)} is not known to be in minutes.", Columns);
        }

        bool Says(int column, string word) =>
            table.Unit(column)?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;
        bool InMinutes(int column) => table.Unit(column) is null || Says(column, "min");
        if (!InMinutes(start) || !InMinutes(end) || Says(capacity, "lane") || Says(toll, "cent"))
        {
            throw new InputException(
                table.Name,
                "Its header states other units than these columns have.",
                "Give times in minutes, capacities in vehicles an hour for the whole road, and tolls in full units.");
        }
    }

    private int[] Cells()
    {
        var cells = roads.Entries(table.Span(road));
        if (cells.Length == 0 && table.TryText(road, out var name))
        {
            var nearest = suggestions++ < MostSuggestions
                ? $"Did you mean {TableReader.Quote(roads.Nearest(name))}? "
                : "";
            table.Fault(
                road,
                $"{table.Quote(road)} is not a road or cell of this network.",
                $"{nearest}Use a name from the road column of roads.csv.");
        }
        else if (cells is [var cell] && scenario.Cells[cell].Kind == CellKind.Source)
        {
            table.Fault(road, $"{table.Quote(road)} is a source, which nothing enters.", "Name a road after it.");
        }

        return cells;
    }

    private double? Step(int column)
    {
        const string FromTheStart = "Count minutes from the start of the run, which is minute 0.";
        if (table.Span(column).Contains(':'))
        {
            table.Fault(column, $"{table.Quote(column)} is a time of day.", FromTheStart);
            return null;
        }

        if (Amount(column, double.MaxValue, FromTheStart) is not { } minute)
        {
            return null;
        }

        var exact = minute * 60 / scenario.StepSeconds;
        var step = Math.Abs(exact - Math.Round(exact)) < RoundingSteps ? Math.Round(exact) : exact;
        if (step < scenario.Steps || (step == scenario.Steps && column == end))
        {
            return step;
        }

        table.Fault(
            column,
            $"Minute {minute} is past the horizon, since the run ends at minute {Minutes(scenario.Steps)}.",
            column == end
                ? "Leave it blank for the rest of the run, or lengthen the horizon."
                : $"{FromTheStart} Or lengthen the horizon.");
        return null;
    }

    private double? Amount(int column, double most, string remedy)
    {
        if (table.IsBlank(column) || !table.TryDouble(column, out var value))
        {
            return null;
        }

        if (value < 0 || value > most)
        {
            table.Fault(column, $"{table.Quote(column)} is {(value < 0 ? "negative" : "too large")}.", remedy);
            return null;
        }

        return value;
    }

    private double Minutes(double steps) => Math.Round(steps * scenario.StepSeconds / 60, 4);
}
