using Dta.Tables;

namespace Dta;

/// <summary>Turns a changes table into a scenario's restrictions and tolls.</summary>
internal static class ChangeTable
{
    private const int MostRows = 5_000_000;

    /// <param name="scenario">What to change.</param>
    /// <param name="file">The table.</param>
    /// <param name="lengthen">Whether the horizon was only estimated, and should grow by the time lost.</param>
    public static Scenario Apply(Scenario scenario, TextFile file, bool lengthen = false)
    {
        var faults = new FaultList();
        scenario = scenario.WithCellsOn(CellLessRoads(scenario, file));
        using var table = Open(file, faults);
        var rows = new ChangeRows(scenario, table).ReadAll();
        faults.ThrowIfAny();

        var steps = scenario.Steps + (lengthen ? StepsLost(scenario, rows) : 0);
        var spans = rows.SelectMany(row => row.Cells.Select(cell => (Cell: cell, Row: row with
        {
            End = Math.Min(row.End, steps),
        }))).ToList();
        var restrictions = spans.Where(span => span.Row.MaxInflow is not null)
            .GroupBy(span => scenario.Cells[span.Cell], span => span.Row)
            .SelectMany(cell => Restrictions(cell.Key, [.. cell]));
        var tolls = spans.Where(span => span.Row.Toll > 0)
            .SelectMany(span => Tolls(scenario.Cells[span.Cell].Id, span.Row));
        var minutes = steps * scenario.StepSeconds / 60;
        string[] longer = steps > scenario.Steps
            ? [$"The changes lengthen the horizon to {minutes:#,0.#} minutes, for queues to clear."]
            : [];
        return Lengthened(scenario, steps).AddRestrictions(restrictions).AddTolls(tolls).Build()
            .With(new InputNotes(longer, [.. Warnings(scenario, table.Name, rows)], []).And(table.Notes));
    }

    private static TableReader Open(TextFile file, FaultList faults)
    {
        string[] optional = [ChangeRows.Start, ChangeRows.End, ChangeRows.Capacity, ChangeRows.Toll];
        return new TableReader(file, faults, [ChangeRows.Road, .. optional.Select(name => $"?{name}")])
        {
            MostRows = MostRows,
        };
    }

    private static HashSet<string> CellLessRoads(Scenario scenario, TextFile file)
    {
        HashSet<string> named = [];
        if (scenario.Roads.Any(road => road.MaxFlow is not null))
        {
            using var table = Open(file, new FaultList());
            var (roads, column) = (new RoadIndex(scenario), table.Column(ChangeRows.Road));
            while (table.Read())
            {
                named.UnionWith(roads.CellLess(table.Span(column)) is { } road ? [road] : []);
            }
        }

        return named;
    }

    /// <summary>The steps of full flow that the worst-hit road loses before the run ends.</summary>
    private static int StepsLost(Scenario scenario, List<ChangeRow> rows)
    {
        double Lost(ChangeRow row) =>
            (row.End - row.Start) * Math.Max(0, 1 - (row.MaxInflow / scenario.Cells[row.Cells[0]].MaxFlow ?? 1));
        var lost = rows.Where(row => row.End < scenario.Steps && row.MaxInflow < scenario.Cells[row.Cells[0]].MaxFlow)
            .GroupBy(row => row.Cells[0]).Select(road => road.Sum(Lost)).DefaultIfEmpty().Max();
        return (int)Math.Ceiling(Math.Min(lost, Math.Min(scenario.Steps, ScenarioLimits.Steps - scenario.Steps)));
    }

    /// <summary>What lasted to the old horizon lasts to the new one.</summary>
    private static ScenarioBuilder Lengthened(Scenario scenario, int steps)
    {
        var builder = scenario.ToBuilder().Horizon(steps);
        int End(int end) => end == scenario.Steps ? steps : end;
        builder.Restrictions.Clear();
        builder.Tolls.Clear();
        return builder.AddRestrictions(scenario.Restrictions.Select(row => row with { End = End(row.End) }))
            .AddTolls(scenario.Tolls.Select(row => row with { End = End(row.End) }));
    }

    /// <summary>
    /// A step that a change covers in part gets the mean of the limits within it, so that the capacity lost does not
    /// depend on the step length.
    /// </summary>
    private static IEnumerable<Restriction> Restrictions(Cell cell, ChangeRow[] rows)
    {
        var usual = cell.MaxFlow ?? ScenarioLimits.Vehicles;
        var whole = rows.Select(row => new Restriction(
            cell.Id, (int)Math.Ceiling(row.Start), (int)Math.Floor(row.End), row.MaxInflow!.Value));
        var cuts = rows.SelectMany(row => new[] { row.Start, row.End }).Where(time => time % 1 != 0);
        var parts = cuts.GroupBy(time => (int)time).Select(step =>
        {
            double[] times = [step.Key, .. step.Order(), step.Key + 1];
            double LimitFrom(double time) => rows.Where(row => row.Start <= time && time < row.End)
                .Select(row => row.MaxInflow!.Value).Append(usual).Min();
            var mean = times.Zip(times.Skip(1), (from, to) => (to - from) * LimitFrom(from)).Sum();
            return new Restriction(cell.Id, step.Key, step.Key + 1, Math.Min(usual, mean));
        });
        return whole.Concat(parts).Where(row => row.Start < row.End).OrderBy(row => row.Start);
    }

    /// <summary>In a step that a toll covers in part, that part of the vehicles pays it.</summary>
    private static IEnumerable<Toll> Tolls(string cell, ChangeRow row)
    {
        double[] rounded = [Math.Floor(row.Start), Math.Ceiling(row.Start), Math.Floor(row.End), Math.Ceiling(row.End)];
        double[] steps = [.. rounded.Distinct().Order()];
        return steps.Zip(steps.Skip(1), (from, to) => new Toll(
            cell,
            (int)from,
            (int)to,
            row.Toll!.Value * ((Math.Min(to, row.End) - Math.Max(from, row.Start)) / (to - from))));
    }

    private static IEnumerable<string> Warnings(Scenario scenario, string name, List<ChangeRow> rows)
    {
        // Capacities per hour are often typed in rounded.
        const double Rounding = 1.001;
        (Func<ChangeRow, bool> Applies, string Problem)[] kinds =
        [
            (row => row is { MaxInflow: null, Toll: null }, "With neither a capacity nor a toll, nothing changes."),
            (row => row.Cells.All(cell => row.MaxInflow > Rounding * scenario.Cells[cell].MaxFlow),
                "The capacity is above the road's own, and a change can only lower it. To add lanes, widen the road in "
                + "the network."),
            (row => row is { Cells.Length: > 1, MaxInflow: > 0 },
                "The road starts in several cells, such as turning lanes, and each gets this capacity."),
        ];
        return
            from kind in kinds
            let numbers = rows.Where(kind.Applies).Select(row => row.Row).ToArray()
            where numbers.Length > 0
            let more = numbers.Length > 1 ? $" and {numbers.Length - 1:N0} more" : ""
            select $"{name}, row {numbers[0]}{more}: {kind.Problem}";
    }
}
