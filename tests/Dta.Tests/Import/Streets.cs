using System.Text;

namespace Dta.Tests.Import;

/// <summary>
/// Writes a GMNS folder in kilometres, with 1,800 vehicles an hour and lane. Zones are named as nodes.
/// </summary>
internal sealed class Streets
{
    private readonly HashSet<string> nodes = [];
    private readonly HashSet<string> zones = [];
    private readonly StringBuilder links =
        new("link_id,from_node_id,to_node_id,length,free_speed,lanes,capacity,toll\n");
    private readonly StringBuilder demand = new("o_zone_id,d_zone_id,volume,time_period\n");

    public Dictionary<string, string> Files => new()
    {
        ["config.csv"] = "short_length,long_length,speed,currency\nmeter,km,kph,USD",
        ["node.csv"] = "node_id,x_coord,y_coord,zone_id\n" + string.Concat(
            nodes.Select((node, at) => $"{node},{at % 9},{at / 9 % 80},{(zones.Contains(node) ? node : "")}\n")),
        ["link.csv"] = links.ToString(),
        ["demand.csv"] = demand.ToString(),
    };

    /// <summary>At 60 km/h a kilometre takes a minute.</summary>
    public Streets Link(
        string id, string from, string to, double km, int lanes = 1, double capacity = 1800, double kmh = 60,
        double toll = 0)
    {
        nodes.UnionWith([from, to]);
        links.Append(FormattableString.Invariant($"{id},{from},{to},{km},{kmh},{lanes},{capacity},{toll}\n"));
        return this;
    }

    /// <summary>They depart from 07:00 to 08:00.</summary>
    public Streets Trips(string from, string to, double trips)
    {
        zones.UnionWith([from, to]);
        demand.Append(FormattableString.Invariant($"{from},{to},{trips},0700_0800\n"));
        return this;
    }
}

internal static class ResultFigures
{
    public static double Volume(this RunResult result, string road) =>
        result.Roads.Where(row => row.Road == road).Sum(row => row.Vehicles);

    /// <summary>Without the step that each trip stands in its source.</summary>
    public static double Minutes(this RunResult result, string origin, string destination) =>
        result.OdTimes.Single(pair => pair.Origin == $"{origin}.in" && pair.Destination == $"{destination}.out")
            .MeanMinutes!.Value - (result.Scenario.StepSeconds / 60);

    public static double PerHour(this Scenario scenario, double perStep) => perStep * 3600 / scenario.StepSeconds;
}
