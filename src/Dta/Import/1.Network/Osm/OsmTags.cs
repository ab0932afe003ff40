using OsmSharp.Tags;

namespace Dta.Import;

/// <summary>An element's tags, with the rules that ways and nodes share.</summary>
internal readonly struct OsmTags(TagsCollectionBase? tags)
{
    /// <summary>From the most to the least specific.</summary>
    public static readonly string[] AccessKeys = ["motorcar", "motor_vehicle", "vehicle", "access"];

    private static readonly HashSet<string> Denials =
    [
        "no", "private", "agricultural", "forestry", "delivery", "emergency", "psv", "bus", "taxi", "permit",
        "military", "official", "goods", "hgv",
    ];

    private static readonly HashSet<string> Obstacles =
    [
        "bollard", "block", "chain", "cycle_barrier", "bus_trap", "sump_buster", "jersey_barrier", "planter", "stile",
        "turnstile", "kissing_gate", "fence", "wall", "debris", "log",
    ];

    public IEnumerable<string> Keys => tags?.Select(tag => tag.Key) ?? [];

    public bool IsSignal => this["highway"] == "traffic_signals";

    /// <summary>Whether a node stops cars: a bollard unless they are let through, a gate if they are not.</summary>
    public bool BlocksCars => this["barrier"] is { } barrier && !(AdmitsCars() ?? !Obstacles.Contains(barrier));

    public string? this[string key] =>
        tags is not null && tags.TryGetValue(key, out var value) && !string.IsNullOrWhiteSpace(value)
            ? value.Trim()
            : null;

    /// <summary>Null if no tag says. The suffix is empty, <c>:forward</c> or <c>:backward</c>.</summary>
    public bool? AdmitsCars(string suffix = "")
    {
        foreach (var key in AccessKeys)
        {
            if ((this[key + suffix] ?? this[key]) is { } value)
            {
                return !value.Split(';', StringSplitOptions.TrimEntries).All(Denials.Contains);
            }
        }

        return null;
    }
}
