using System.Text.RegularExpressions;
using Dta.Tables;

namespace Dta.Import.Gmns;

/// <summary>What a folder says about itself: in config.csv, or in the settings.yml of DTALite and Path4GMNS.</summary>
internal sealed partial record GmnsConfig
{
    /// <summary>The file that states the units.</summary>
    public string Source { get; init; } = "config.csv";

    public string? Name { get; init; }

    public LengthUnit? ShortLength { get; init; }

    public LengthUnit? Length { get; init; }

    public SpeedUnit? Speed { get; init; }

    public string Crs { get; init; } = "";

    public string Currency { get; init; } = "";

    /// <summary>The demand's period, where the settings have just one.</summary>
    public Period? Period { get; init; }

    public static GmnsConfig Read(ImportJob job)
    {
        var config = ReadTable(job);
        var path = job.Files.FirstOrDefault(
            path => Path.GetFileName(path).ToUpperInvariant() is "SETTINGS.YML" or "SETTINGS.YAML");
        if (path is null)
        {
            return config;
        }

        job.MarkUsed(path);
        var settings = Setting().Matches(TextFile.FromPath(path, mostBytes: 16 << 20).ReadAll())
            .ToLookup(match => match.Groups["key"].Value, match => match.Groups["value"].Value);
        var periods = settings["time_period"].Select(text => ClockText.Span(text)).Distinct().ToArray();
        if (periods.Length > 1)
        {
            job.Notes.Warn("settings.yml has several demand periods, and none was used. Give --demand-minutes.");
        }

        return config with
        {
            Source = config is { Length: null, Speed: null } ? Path.GetFileName(path) : config.Source,
            Length = config.Length ?? Units.Length(settings["length_unit"].FirstOrDefault()),
            Speed = config.Speed ?? Units.Speed(settings["speed_unit"].FirstOrDefault()),
            Period = periods is [var only] ? only : null,
        };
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

    [GeneratedRegex("""(?m)^[ \t-]*(?<key>length_unit|speed_unit|time_period): *["']?(?<value>[\w:/-]+)""")]
    private static partial Regex Setting();
}
