using Dta.Tables;

namespace Dta;

/// <summary>Writes the CSV files of a result folder.</summary>
internal static class ResultTables
{
    public static readonly string[] LimitNames = ["outflow", "inflow", "storage"];

    public static void WritePrices(RunResult result, string path)
    {
        using var table = CsvWriter.Create(path, CsvAudience.Programs, "step", "cell", "limit", "price_steps");
        foreach (var price in result.Prices())
        {
            table.Number(price.Step).Text(price.Cell).Text(LimitNames[(int)price.Limit]).Number(price.Steps).EndRow();
        }
    }

    public static void WriteOdTimes(RunResult result, string path)
    {
        using var table = CsvWriter.Create(
            path,
            CsvAudience.People,
            [
                "origin", "destination", "trips", "completed_trips", "total_travel_time_hours", "mean_minutes",
                "free_flow_minutes",
            ]);
        foreach (var pair in result.OdTimes)
        {
            table.Text(pair.Origin).Text(pair.Destination).Number(pair.Trips, 6).Number(pair.CompletedTrips, 6)
                .Number(pair.TotalTravelTimeHours, 8).Number(pair.MeanMinutes ?? double.NaN, 4)
                .Number(pair.FreeFlowMinutes, 4).EndRow();
        }
    }

    public static void WriteRoads(RunResult result, string path)
    {
        using var table = CsvWriter.Create(
            path,
            CsvAudience.People,
            [
                "road", "start_minute", "end_minute", "volume_vehicles", "delay_hours", "toll_minutes", "toll_currency",
                "name",
            ]);
        var minutes = result.Scenario.StepSeconds / 60;
        var perMinute = result.Scenario.Market?.ValueOfTimePerHour / 60;
        foreach (var road in result.Roads)
        {
            table.Text(road.Road).Number(road.StartStep * minutes, 4).Number(road.EndStep * minutes, 4)
                .Number(road.Vehicles, 4).Number(road.DelayHours, 6).Number(road.TollMinutes ?? double.NaN, 4)
                .Number(road.TollMinutes * perMinute ?? double.NaN, 2).Text(road.Name ?? "").EndRow();
        }
    }

    public static void WriteIterations(RunResult result, string path)
    {
        string[] details = [.. result.Iterations.SelectMany(line => line.Details.Keys).Distinct()];
        using var table = CsvWriter.Create(
            path,
            CsvAudience.People,
            ["iteration", "seconds", "travel_time_hours", "lower_bound_hours", "gap", .. details]);
        foreach (var line in result.Iterations)
        {
            table.Number(line.Iteration).Number(line.Seconds, 4).Number(line.TravelTimeHours ?? double.NaN)
                .Number(line.LowerBoundHours ?? double.NaN).Number(line.Gap ?? double.NaN);
            foreach (var name in details)
            {
                table.Number(line.Details.GetValueOrDefault(name, double.NaN));
            }

            table.EndRow();
        }
    }
}
