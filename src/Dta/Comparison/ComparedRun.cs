using System.Text.Json;
using Dta.Tables;

namespace Dta;

/// <summary>The figures of one result that a diff compares, from a run or from its folder.</summary>
/// <param name="Scenario">The scenario as it was run.</param>
/// <param name="Totals">From its summary.</param>
/// <param name="Trips">By origin and destination, with times that leave out the entry step.</param>
/// <param name="Roads">Every road of the network, used or not.</param>
internal sealed record ComparedRun(
    Scenario Scenario,
    ComparedRun.Headline Totals,
    OrderedDictionary<(string Origin, string Destination), (double Trips, double Minutes)> Trips,
    OrderedDictionary<string, (double Vehicles, double DelayHours)> Roads)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    };

    /// <summary>Null for a run that was compared in memory.</summary>
    public string? Folder { get; private init; }

    public static ComparedRun Of(RunResult result)
    {
        var run = Empty(result.Scenario, SummaryFile.ToJson(result.Summary).Deserialize<Headline>(Json)!);
        foreach (var pair in result.OdTimes.Where(pair => pair.Trips > 0))
        {
            run.AddTrips(pair.Origin, pair.Destination, pair.Trips, pair.MeanMinutes ?? 0);
        }

        foreach (var row in result.Roads)
        {
            run.AddTraffic(row.Road, row.Vehicles, row.DelayHours);
        }

        return run;
    }

    /// <summary>It needs only files and columns that every version has written.</summary>
    public static ComparedRun Read(string folder)
    {
        string Existing(string name) => Path.Combine(folder, name) is var path && File.Exists(path)
            ? path
            : throw new InputException(
                path, "It does not exist.", $"Name a folder that a run wrote with {Spelled.Folder}.");
        var totals = ReadHeadline(Existing(SummaryFile.Name));
        var (run, faults) = (Empty(Scenario.Load(Existing("scenario.json")), totals), new FaultList());
        run.ReadTrips(Existing("od.csv"), faults);
        run.ReadRoads(Existing("roads.csv"), faults);
        faults.ThrowIfAny();
        return run with { Folder = folder };
    }

    private static ComparedRun Empty(Scenario scenario, Headline totals)
    {
        var run = new ComparedRun(scenario, totals, [], []);
        foreach (var cell in scenario.Cells.Where(cell => cell.Kind != CellKind.Sink))
        {
            run.AddTraffic(cell.Road ?? cell.Id, 0, 0);
        }

        foreach (var road in scenario.Roads)
        {
            run.AddTraffic(road.Id, 0, 0);
        }

        return run;
    }

    private static Headline ReadHeadline(string path)
    {
        try
        {
            using var summary = JsonDocument.Parse(TextFile.FromPath(path).ReadAll());
            return summary.RootElement.GetProperty("format").GetString() is var format && format == SummaryFile.Format
                ? summary.Deserialize<Headline>(Json)!
                : throw new InputException(
                    $"{path}, format",
                    $"It is {TableReader.Quote(format)}.",
                    $"Name the folder of a run. This version reads {SummaryFile.Format}.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            throw new InputException(
                path, $"It is not the summary of a run: {error.Message}", "Restore it, or run the command again.");
        }
    }

    private void ReadTrips(string path, FaultList faults)
    {
        using var table = TableReader.OpenResult(path, faults, "origin", "destination", "trips", "mean_minutes");
        var cells = new IdIndex(Scenario.Cells.Select(cell => cell.Id));
        var (origin, destination) = (table.Column("origin"), table.Column("destination"));
        var (trips, mean) = (table.Column("trips"), table.Column("mean_minutes"));
        while (table.Read())
        {
            if (table.TryFind(origin, cells, "a cell", out var from)
                & table.TryFind(destination, cells, "a cell", out var to)
                & table.TryDouble(trips, out var vehicles)
                && vehicles > 0
                && table.TryDouble(mean, out var minutes)
                && !AddTrips(Scenario.Cells[from].Id, Scenario.Cells[to].Id, vehicles, minutes))
            {
                table.Fault(origin, "This OD pair has a row already.", "Restore the file, or run the command again.");
            }
        }
    }

    private void ReadRoads(string path, FaultList faults)
    {
        using var table = TableReader.OpenResult(path, faults, "road", "volume_vehicles", "delay_hours");
        var names = new IdIndex(Roads.Keys);
        var road = table.Column("road");
        var (volume, delay) = (table.Column("volume_vehicles"), table.Column("delay_hours"));
        while (table.Read())
        {
            if (table.TryFind(road, names, "a road", out var number)
                & table.TryDouble(volume, out var vehicles)
                & table.TryDouble(delay, out var hours))
            {
                AddTraffic(Roads.GetAt(number).Key, vehicles, hours);
            }
        }
    }

    private bool AddTrips(string origin, string destination, double trips, double minutes) =>
        Trips.TryAdd((origin, destination), (trips, minutes - TripTimes.EntryMinutes(Scenario, origin)));

    private void AddTraffic(string road, double vehicles, double delayHours)
    {
        var sum = Roads.GetValueOrDefault(road);
        Roads[road] = (sum.Vehicles + vehicles, sum.DelayHours + delayHours);
    }

    /// <summary>The fields of summary.json that a diff shows.</summary>
    internal sealed record Headline(
        string Scenario,
        string Method,
        string Status,
        double TotalTravelTimeHours,
        double QueueHours,
        double Trips,
        double UnfinishedTrips,
        double? TollRevenue = null);
}
