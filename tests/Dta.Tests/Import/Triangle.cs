namespace Dta.Tests.Import;

/// <summary>Zones 1, 2 and 3 at (0, 0), (4000, 0) and (4000, 3000), with a road each way between any two.</summary>
internal static class Triangle
{
    public const string Header = "o_zone_id,d_zone_id,volume";

    public static Dictionary<string, string> Files => new()
    {
        ["config.csv"] = "dataset_name,long_length,speed\ntriangle,km,kph",
        ["node.csv"] = "node_id,x_coord,y_coord,zone_id\n1,0,0,1\n2,4000,0,2\n3,4000,3000,3",
        ["link.csv"] = "link_id,from_node_id,to_node_id,length,free_speed,lanes,capacity,directed\n"
            + "a,1,2,4,60,2,1800,false\nb,2,3,3,60,2,1800,false\nc,1,3,5,60,2,1800,false",
        ["demand.csv"] = $"{Header}\n1,2,100",
    };

    /// <summary>Imports the triangle with other files as its demand.</summary>
    public static ImportResult Import(params string[] demand) =>
        Files.With("demand.csv", null).Import(new ImportOptions { StepSeconds = 60, DemandFiles = demand });

    public static ImportResult WithDemand(string text) => Files.With("demand.csv", text).Import(60);

    /// <summary>As "1>2 120, 2>3 10".</summary>
    public static string Pairs(this ImportResult import) => string.Join(", ", import.Scenario.Demand
        .GroupBy(row => $"{row.Origin[..^3]}>{row.Destination[..^4]}").OrderBy(pair => pair.Key, StringComparer.Ordinal)
        .Select(pair => $"{pair.Key} {pair.Sum(row => row.VehiclesPerStep * (row.End - row.Start)):0.###}"));

    /// <summary>As "120 in [0, 60)".</summary>
    public static string Departures(this ImportResult import) => string.Join(", ", import.Scenario.Demand
        .Select(row => (row.Start, row.End, Trips: row.VehiclesPerStep * (row.End - row.Start))).Order()
        .Select(row => $"{row.Trips:0.###} in [{row.Start}, {row.End})"));
}
