using Dta.Tables;

namespace Dta.Import.Gmns;

/// <summary>Reads a folder in the General Modeling Network Specification, or one of its dialects.</summary>
internal static class GmnsReader
{
    public static NetworkFiles Read(ImportJob job, string linkPath)
    {
        var nodePath = job.FindTable("node")
            ?? throw new InputException(job.Folder, "There is link.csv but no node.csv.", "Put the node table beside it.");
        var config = GmnsConfig.Read(job);
        var network = new RoadNetwork { Name = config.Name ?? Importer.FolderName(job.Folder) };
        var nodes = GmnsNodes.Read(job, nodePath, network);
        var uses = new GmnsUses(job);
        var table = GmnsLinkTable.Read(job, linkPath, nodes, uses);
        var trips = TripTable.Read(job, job.FindTable("demand"));
        job.Faults.ThrowIfAny();

        var links = new GmnsLinks(job, network, table, GmnsUnits.Of(job, config, network, table));
        GmnsZones.Add(job, network, nodes, trips);
        var movements = GmnsMovements.Read(job, network, nodes, links, uses);
        var startTime = job.Options.TimeOfDay?.ToTimeSpan().TotalSeconds
            ?? trips.Periods.Select(period => (double?)period.Start).Min();
        GmnsSignals.Apply(job, network, movements, startTime);
        DefaultSignals.Apply(job, network, nodes.Signalized);
        job.Faults.ThrowIfAny();

        var counts = new ImportCounts
        {
            Format = "GMNS",
            Nodes = network.Nodes.Count,
            Links = table.Rows.Count,
            CarLinks = table.Rows.Count(row => row.IsForCars),
            TimeUnitSeconds = table.Rows.Any(row => row.Time > 0) ? job.Options.TimeUnit?.TotalSeconds ?? 60 : null,
        };
        return new NetworkFiles(network, trips, counts.WithTimes(links.StatedSeconds));
    }
}

/// <summary>The one row of config.csv.</summary>
internal sealed record GmnsConfig(string? Name, LengthUnit? ShortLength, LengthUnit? Length, SpeedUnit? Speed, string Crs)
{
    public static GmnsConfig Read(ImportJob job)
    {
        using var table = job.OpenIfPresent("config", "?dataset_name", "?short_length", "?long_length", "?speed", "?crs", "?version_number");
        if (table is null || !table.Read())
        {
            return new GmnsConfig(null, null, null, null, "");
        }

        T? Unit<T>(string column, Func<string, T?> parse)
            where T : struct
        {
            var word = table.Word(table.Column(column));
            if (word.Length > 0 && parse(word) is null)
            {
                job.Notes.Warn($"{table.Place(table.Column(column))}: {TableReader.Quote(word)} is not a known unit, and was ignored.");
            }

            return parse(word);
        }

        return new GmnsConfig(
            table.Label(table.Column("dataset_name"), job.Notes),
            Unit("short_length", Units.Length),
            Unit("long_length", Units.Length),
            Unit("speed", Units.Speed),
            table.Word(table.Column("crs")));
    }
}

/// <summary>Tells whether a list of allowed uses admits cars.</summary>
internal sealed class GmnsUses
{
    private readonly HashSet<string> carUses = ["all", "auto", "autos", "car", "cars", "sov", "drive", "motor_vehicle"];

    public GmnsUses(ImportJob job)
    {
        using var table = job.OpenIfPresent("use_group", "use_group", "uses");
        List<(string Group, string[] Members)> groups = [];
        while (table?.Read() == true)
        {
            groups.Add((table.Word(table.Column("use_group")), Split(table.Word(table.Column("uses")))));
        }

        // Groups nest, so a group admits cars if any that it contains does.
        var containing = groups.SelectMany(group => group.Members.Select(member => (member, group.Group)))
            .ToLookup(entry => entry.member, entry => entry.Group);
        for (var waiting = new Stack<string>(carUses); waiting.TryPop(out var use);)
        {
            foreach (var group in containing[use].Where(carUses.Add))
            {
                waiting.Push(group);
            }
        }
    }

    /// <summary>A blank list admits everything.</summary>
    public bool AdmitCars(string uses) => uses.Length == 0 || Split(uses).Any(carUses.Contains);

    private static string[] Split(string uses) =>
        uses.Split([',', ';', '|'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
