using System.CommandLine;
using Dta.Import;
using Dta.Tables;

namespace Dta.Cli;

/// <summary>The options that say how a TNTP or GMNS folder becomes a scenario.</summary>
internal sealed class ImportFlags
{
    private const string ANumber = "a number with a decimal point, such as 0.5";

    private readonly Flag[] flags =
    [
        new("--step-seconds", "seconds", "Step length. Default: the longest that keeps times close to the files'.", ANumber,
            (options, text) => Number(text) is { } value ? options with { StepSeconds = value } : null),
        new("--demand-minutes", "minutes", "Period over which trips depart. Default: 60, or the table's periods.", ANumber,
            (options, text) => Number(text) is { } value ? options with { DemandMinutes = value } : null),
        new("--horizon-minutes", "minutes", "Time simulated. Default: long enough for queues to clear.", ANumber,
            (options, text) => Number(text) is { } value ? options with { HorizonMinutes = value } : null),
        new("--demand-scale", "factor", "Factor on every trip count.", ANumber,
            (options, text) => Number(text) is { } value ? options with { DemandScale = value } : null),
        new("--demand", "file", "Trip table (CSV or TNTP) in place of the folder's own.", "a file",
            (options, text) => options with { DemandFile = text }),
        new("--departure-profile", "weights", "Relative departure rates in equal slices of the period.", "numbers such as 1,3,2",
            (options, text) => Weights(text) is { } weights ? options with { DepartureProfile = weights } : null),
        new("--demand-by", "zone|node", "What the ids in a GMNS demand table name.", "zone or node",
            (options, text) => Either(text, "node", "zone") is { } value ? options with { DemandByNode = value } : null),
        new("--time-unit", "min|h|36s", "Unit of free-flow times.", "s, min or h, or a multiple such as 36s",
            (options, text) => Units.Seconds(text) is { } value and < 1e9 ? options with { TimeUnit = TimeSpan.FromSeconds(value) } : null),
        new("--length-unit", "m|km|ft|mi", "Unit of lengths.", "m, km, ft or mi",
            (options, text) => Units.Length(text) is { } value ? options with { LengthUnit = value } : null),
        new("--speed-unit", "mph|kmh", "Unit of speeds.", "mph, kmh or m/s",
            (options, text) => Units.Speed(text) is { } value ? options with { SpeedUnit = value } : null),
        new("--capacity-per", "lane|link", "What a capacity is for.", "lane or link",
            (options, text) => Either(text, "lane", "link") is { } value ? options with { CapacityPerLane = value } : null),
        new("--through-zones", "yes|no", "Whether traffic may pass through zones.", "yes or no",
            (options, text) => Either(text, "yes", "no") is { } value ? options with { ThroughZones = value } : null),
        new("--wave-ratio", "ratio", "Backward wave speed over free-flow speed. Default: 1/3.", ANumber,
            (options, text) => Number(text) is { } value ? options with { WaveRatio = value } : null),
        new("--jam-density", "per-km", "Vehicles per kilometre and lane at a standstill.", ANumber,
            (options, text) => Number(text) is { } value ? options with { JamDensity = value } : null),
        new("--day", "weekday", "Day whose signal plans run. Default: Tuesday.", "a day such as mon or saturday",
            (options, text) => Day(text) is { } value ? options with { Day = value } : null),
        new("--time-of-day", "hh:mm", "Time whose signal plans run. Default: the demand's start, or 08:00.", "a time such as 16:30",
            (options, text) => ClockText.Time(text) is { } value and < ClockText.Day
                ? options with { TimeOfDay = TimeOnly.FromTimeSpan(TimeSpan.FromSeconds(value)) }
                : null),
        new("--default-signal-cycle", "seconds", "Give signals with no timing two phases in this cycle.", ANumber,
            (options, text) => Number(text) is { } value ? options with { DefaultSignalCycleSeconds = value } : null),
        new("--encoding", "code-page", "Code page of files that are not Unicode.", "a code page",
            (options, text) => options with { Encoding = text }),
    ];

    public void AddTo(Command command)
    {
        foreach (var flag in flags)
        {
            command.Add(flag.Option);
        }
    }

    public IEnumerable<(string Name, string Value)> Given(ParseResult parsed) =>
        from flag in flags
        let value = parsed.GetValue(flag.Option)
        where value is not null
        select (flag.Name, value);

    public ImportOptions Options(ParseResult parsed)
    {
        var (options, faults) = (new ImportOptions(), new FaultList());
        foreach (var flag in flags)
        {
            if (parsed.GetValue(flag.Option) is not { } text)
            {
                continue;
            }

            if (flag.Apply(options, text) is { } changed)
            {
                options = changed;
            }
            else
            {
                faults.Add(flag.Name, $"It is {TableReader.Quote(text)}.", $"Use {flag.Wanted}.");
            }
        }

        faults.ThrowIfAny();
        return options;
    }

    private static double? Number(string text) => NumberText.TryParse(text, out var value) ? value : null;

    private static double[]? Weights(string text) =>
        text.Split(',').Select(Number).ToArray() is var weights && !weights.Contains(null) ? [.. weights.OfType<double>()] : null;

    private static bool? Either(string text, string yes, string no) =>
        text.Equals(yes, StringComparison.OrdinalIgnoreCase) ? true : text.Equals(no, StringComparison.OrdinalIgnoreCase) ? false : null;

    private static DayOfWeek? Day(string text) => Enum.GetValues<DayOfWeek>().Cast<DayOfWeek?>()
        .FirstOrDefault(day => text.Length >= 3 && $"{day}".StartsWith(text, StringComparison.OrdinalIgnoreCase));

    /// <summary><c>Apply</c> gives the options with the flag's text in them, or null if it is not what is wanted.</summary>
    private sealed record Flag(
        string Name, string HelpName, string Description, string Wanted, Func<ImportOptions, string, ImportOptions?> Apply)
    {
        public Option<string> Option { get; } = new(Name) { HelpName = HelpName, Description = $"Folders: {Description}" };
    }
}
