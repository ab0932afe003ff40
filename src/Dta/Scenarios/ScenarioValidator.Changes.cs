using Dta.Core;
using static Dta.Tables.TableReader;

namespace Dta;

/// <summary>The checks of restrictions, tolls and the value of time.</summary>
internal sealed partial class ScenarioValidator
{
    private Timed[][] CheckRestrictions() => CheckTimed(
        "restrictions",
        "maxInflow",
        parts.Restrictions.Select(row => (row.Cell, new Timed(row.Start, row.End, row.MaxInflow))));

    private Timed[][] CheckTolls() => CheckTimed(
        "tolls", "amount", parts.Tolls.Select(row => (row.Cell, new Timed(row.Start, row.End, row.Amount))));

    /// <summary>Checks the rows of a list, and groups them by cell.</summary>
    private Timed[][] CheckTimed(string list, string field, IEnumerable<(string Cell, Timed Timed)> rows)
    {
        var found = new List<(int Cell, Timed Timed)>();
        foreach (var (index, (id, timed)) in rows.Index())
        {
            var cell = Find(id, list, index, ".cell");
            if (cell >= 0 && parts.Cells[cell].Kind == CellKind.Source)
            {
                faults.Add($"{list}[{index}].cell", $"Nothing enters the source {Quote(id)}.", "Name a road after it.");
            }

            if (!IsAmount(timed.Value))
            {
                BadAmount($"{list}[{index}].{field}", timed.Value);
            }

            if (timed.Start < 0)
            {
                faults.Add($"{list}[{index}].start", $"It is {timed.Start}.", "Use step 0 or later.");
            }

            if (timed.End < timed.Start)
            {
                faults.Add(
                    $"{list}[{index}].end", $"{timed.End} is before the start, {timed.Start}.", "Use a later end.");
            }
            else if (timed.End > parts.Steps && parts.Steps > 0)
            {
                faults.Add(
                    $"{list}[{index}].end",
                    $"{timed.End} is past the horizon of {parts.Steps} steps.",
                    $"End it earlier, or raise steps to {timed.End}.");
            }

            found.Add((cell, timed));
        }

        var byCell = found.ToLookup(row => row.Cell, row => row.Timed);
        return [.. Enumerable.Range(0, parts.Cells.Count).Select(cell => byCell[cell].ToArray())];
    }

    private double CheckValueOfTime()
    {
        var value = parts.ValueOfTimePerHour ?? parts.MarketSetup?.ValueOfTimePerHour
            ?? ScenarioModule.UsualValueOfTimePerHour;
        if ((parts.ValueOfTimePerHour is not null || parts.Tolls.Count > 0) && !(value > 0 && IsAmount(value)))
        {
            faults.Add("valueOfTimePerHour", $"It is {value}.", "Give what an hour is worth to drivers, above 0.");
        }

        return value;
    }
}
