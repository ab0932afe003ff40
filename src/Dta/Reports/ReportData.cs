using System.Text.Json.Nodes;

namespace Dta.Reports;

/// <summary>All that report.html shows. web/src/report/data.ts is the other side.</summary>
internal sealed record ReportData(
    JsonObject Summary,
    IReadOnlyList<string> Cautions,
    double? ValueOfTimePerHour,
    NetworkMap Network,
    TrafficFrames Traffic,
    IReadOnlyList<RoadTotal> WorstRoads,
    IReadOnlyList<ReportData.SlowTrip> SlowestTrips,
    IReadOnlyList<ReportData.Reading> Convergence,
    object? Allocation)
{
    private const int RoadRows = 12;
    private const int TripRows = 6;
    private const int MostReadings = 400;

    /// <summary>A smaller delay or toll would show as next to nothing in the table.</summary>
    private const double LeastDelayHours = 5e-4;
    private const double LeastTollMinutes = 5e-3;

    public static ReportData Of(RunResult result, IEnumerable<RoadTotal> roads)
    {
        var scenario = result.Scenario;
        var layout = new MapLayout(scenario);
        var priced = scenario.Market?.Bottlenecks.SelectMany(bottleneck => bottleneck.Cells).ToHashSet() ?? [];
        return new ReportData(
            SummaryFile.ToJson(result.Summary),
            [.. ResultWording.Cautions(result)],
            scenario.Market?.ValueOfTimePerHour,
            layout.Draw(priced.Contains),
            TrafficFrames.Of(result, layout),
            Worst(roads),
            Slowest(result),
            Readings(result.Iterations),
            result.Summary.AllocationFigures?.Invoke(layout));
    }

    /// <summary>An optimum moves its queues upstream, so its tolls tell which roads are bottlenecks.</summary>
    private static List<RoadTotal> Worst(IEnumerable<RoadTotal> roads) =>
    [
        .. roads.Where(road => road.DelayHours >= LeastDelayHours || road.TollMinutes >= LeastTollMinutes)
            .OrderByDescending(road => road.TollMinutes * road.Vehicles ?? 0)
            .ThenByDescending(road => road.DelayHours)
            .Take(RoadRows),
    ];

    private static List<SlowTrip> Slowest(RunResult result) =>
    [
        .. result.OdTimes.Where(pair => pair.MeanMinutes > pair.FreeFlowMinutes + 0.01)
            .OrderByDescending(pair => 60 * pair.TotalTravelTimeHours - pair.Trips * pair.FreeFlowMinutes)
            .Take(TripRows)
            .Select(pair => new SlowTrip(
                PlaceNames.Of(pair.Origin),
                PlaceNames.Of(pair.Destination),
                pair.Trips,
                (pair.MeanMinutes ?? 0) - TripTimes.EntryMinutes(result.Scenario, pair.Origin),
                pair.FreeFlowMinutes - TripTimes.EntryMinutes(result.Scenario, pair.Origin))),
    ];

    private static List<Reading> Readings(IReadOnlyList<RunProgress> history)
    {
        static double? Finite(double? value) => value is { } known && double.IsFinite(known) ? known : null;
        var stride = (history.Count + MostReadings - 1) / MostReadings;
        return
        [
            .. history.Where((_, at) => at % stride == 0 || at == history.Count - 1).Select(reading => new Reading(
                reading.Iteration,
                Finite(reading.TravelTimeHours),
                Finite(reading.LowerBoundHours),
                Finite(reading.Gap),
                Finite(reading.Details.GetValueOrDefault("disagreement", double.NaN)))),
        ];
    }

    internal sealed record SlowTrip(
        string Origin, string Destination, double Trips, double Minutes, double FreeFlowMinutes);

    internal sealed record Reading(
        int Iteration, double? TravelTimeHours, double? LowerBoundHours, double? Gap, double? Disagreement);
}
