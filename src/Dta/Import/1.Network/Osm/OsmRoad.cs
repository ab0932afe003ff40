using System.Globalization;
using System.Text.RegularExpressions;

namespace Dta.Import;

/// <summary>A way that cars may drive on, and what its tags say about each direction.</summary>
internal sealed partial record OsmRoad(long Id, long[] Nodes, OsmTags Tags)
{
    private const int MostLanes = 12;

    /// <summary>The classes of road, with km/h where no limit is tagged.</summary>
    private static readonly Dictionary<string, double> ClassSpeeds = new()
    {
        ["motorway"] = 110,
        ["motorway_link"] = 60,
        ["trunk"] = 80,
        ["trunk_link"] = 50,
        ["primary"] = 50,
        ["primary_link"] = 40,
        ["secondary"] = 50,
        ["secondary_link"] = 40,
        ["tertiary"] = 40,
        ["tertiary_link"] = 40,
        ["unclassified"] = 40,
        ["road"] = 40,
        ["residential"] = 30,
        ["living_street"] = 10,
    };

    public string Class => Tags["highway"]!;

    public string? Name => Tags["name"] ?? Tags["ref"];

    public double ClassKmh => ClassSpeeds[Class];

    /// <summary>Vehicles per hour and lane, as for a GMNS link that states none.</summary>
    public double LaneCapacity => Class == "motorway" ? 2000 : 1800;

    public bool IsOneWay => !(Runs(forward: true) && Runs(forward: false));

    /// <summary>Null for a road that is read.</summary>
    public static string? WhyNotForCars(OsmTags tags) =>
        tags["highway"] is "service" or "track" ? "service roads and tracks"
        : !ClassSpeeds.ContainsKey(tags["highway"]!) || tags["area"] == "yes" ? "paths and other ways not for cars"
        : tags["oneway"] == "reversible" ? "roads whose direction changes by the hour"
        : tags.AdmitsCars(":forward") == false && tags.AdmitsCars(":backward") == false ? "roads closed to cars"
        : null;

    /// <summary>Whether any of the rules here looks at a key.</summary>
    public static bool Reads(string key) => ReadKey().IsMatch(key);

    public bool Runs(bool forward) => Tags.AdmitsCars(Suffix(forward)) != false
        && (Tags["oneway:motorcar"] ?? Tags["oneway:motor_vehicle"] ?? Tags["oneway"]) switch
        {
            "yes" or "true" or "1" => forward,
            "-1" or "reverse" => !forward,
            "no" or "false" or "0" or "alternating" => true,
            _ => forward || !(Class == "motorway" || Tags["junction"] is "roundabout" or "circular"),
        };

    /// <summary>The lanes for cars; null if they are not tagged.</summary>
    public int? Lanes(bool forward)
    {
        var undivided = Count(Tags["lanes"]) - (Count(Tags["lanes:both_ways"]) ?? 0);
        var all = Count(Directed("lanes", forward)) ?? undivided switch
        {
            null => null,
            var total when Count(Tags["lanes" + Suffix(!forward)]) is { } other => total - other,
            var total => IsOneWay ? total : total / 2,
        };
        var reserved = Count(Directed("lanes:psv", forward) ?? Directed("lanes:bus", forward))
            ?? (Directed("psv:lanes", forward) ?? Directed("bus:lanes", forward))?.Split('|')
                .Count(lane => lane == "designated")
            ?? 0;
        return all is null ? null : Math.Max(1, all.Value - reserved);
    }

    /// <summary>Whether the way ends with a lane that is only for turning.</summary>
    public bool HasTurnLane(bool forward) => Directed("turn:lanes", forward)?.Split('|') is { Length: > 1 } lanes
        && Array.Exists(lanes, lane => lane is "left" or "right" or "sharp_left" or "sharp_right");

    public string? SpeedLimit(bool forward) => Tags["maxspeed" + Suffix(forward)] ?? Tags["maxspeed"];

    /// <summary>A limit such as 50, 30 mph, walk or DE:urban in km/h; null if it says no speed.</summary>
    public static double? Kmh(string? limit)
    {
        if (limit is not null && Speed().Match(limit) is { Success: true } match)
        {
            var unit = match.Groups["mph"].Success ? SpeedUnit.MilesPerHour.MetersPerSecond() * 3.6 : 1;
            var kmh = double.Parse(match.Groups["number"].ValueSpan, CultureInfo.InvariantCulture) * unit;
            return kmh is >= 3 and <= 200 ? kmh : null;
        }

        return limit?.Split(':')[^1] switch
        {
            "none" => 130,
            "motorway" => 120,
            "rural" or "nsl_single" => 90,
            "nsl_dual" => 110,
            "urban" => 50,
            "living_street" => 10,
            "walk" => 7,
            _ => null,
        };
    }

    private static string Suffix(bool forward) => forward ? ":forward" : ":backward";

    private static int? Count(string? text) =>
        double.TryParse(text?.Split(';')[0], CultureInfo.InvariantCulture, out var count)
            && count is >= 0 and <= 2 * MostLanes
            ? (int)count
            : null;

    /// <summary>A tag for one direction. On a one-way road the plain tag is that too, except for lanes.</summary>
    private string? Directed(string key, bool forward) =>
        Tags[key + Suffix(forward)] ?? (IsOneWay && key != "lanes" ? Tags[key] : null);

    [GeneratedRegex(
        @"^([A-Z]{2}:(zone:?)?)?(?<number>[0-9]{1,3}(\.[0-9]+)?)\s*((?<mph>mph)|km/?h|kph)?(;.*)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Speed();

    [GeneratedRegex(
        "^(highway|name|ref|area|junction|oneway(:motorcar|:motor_vehicle)?|lanes:both_ways|(access|vehicle|"
        + "motor_vehicle|motorcar|maxspeed|lanes(:psv|:bus)?|(psv|bus|turn):lanes)(:forward|:backward)?)$")]
    private static partial Regex ReadKey();
}
