using Dta.Tables;

namespace Dta.Import;

/// <summary>What a folder says about itself: in config.csv, or in the settings.yml of DTALite and Path4GMNS.</summary>
internal sealed record GmnsConfig
{
    /// <summary>The file that states the units.</summary>
    public string Source { get; init; } = "config.csv";

    public string? Name { get; init; }

    public LengthUnit? ShortLength { get; init; }

    public LengthUnit? Length { get; init; }

    public SpeedUnit? Speed { get; init; }

    public string Crs { get; init; } = "";

    public string Currency { get; init; } = "";

    public static GmnsConfig Read(ImportJob job)
    {
        var config = ReadTable(job);
        var (length, speed) = (
            config.Length ?? job.Settings.Unit("length_unit", Units.Length),
            config.Speed ?? job.Settings.Unit("speed_unit", Units.Speed));
        var isFromSettings = config is { Length: null, Speed: null } && (length, speed) is not (null, null);
        var source = isFromSettings ? job.Settings.Name : config.Source;
        return config with { Source = source, Length = length, Speed = speed };
    }

    private static GmnsConfig ReadTable(ImportJob job)
    {
        using var table = job.OpenIfPresent(
            "config", "?dataset_name", "?short_length", "?long_length", "?speed", "?crs", "?version_number");
        if (table is null || !table.Read())
        {
            return new GmnsConfig();
        }

        T? Unit<T>(string name, Func<string, T?> parse)
            where T : struct
        {
            var column = table.Column(name);
            var unit = parse(table.Word(column));
            if (unit is null && !table.IsMissing(column))
            {
                job.Notes.Warn($"{table.Place(column)}: {table.Quote(column)} is not a known unit, and was ignored.");
            }

            return unit;
        }

        var config = new GmnsConfig
        {
            Name = table.Label(table.Column("dataset_name"), job.Notes),
            ShortLength = Unit("short_length", Units.Length),
            Length = Unit("long_length", Units.Length),
            Speed = Unit("speed", Units.Speed),
            Crs = table.Word(table.Column("crs")),
            Currency = table.Word(table.Column("currency")),
        };
        if (table.Read())
        {
            table.Fault(-1, "The table has more than one row.", "Keep only the row that describes this network.");
        }

        return config;
    }
}
