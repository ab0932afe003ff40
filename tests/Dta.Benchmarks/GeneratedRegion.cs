using System.Text;
using Dta.Tests;
using static System.FormattableString;

namespace Dta.Benchmarks;

/// <summary>
/// A synthetic region in GMNS: a grid of uneven blocks, many under 100 m, with an arterial in every fourth row and
/// column. Zones hang on connectors, and send trips to 200 others, mostly near ones.
/// </summary>
internal sealed class GeneratedRegion
{
    private const int ArterialEvery = 4;
    private const int DestinationsPerZone = 200;

    /// <summary>The distance in which a destination's pull falls to 1 / e.</summary>
    private const double ReachMeters = 3000;

    private readonly Random random = new(1);
    private readonly int side;
    private readonly (double X, double Y)[] nodes;
    private readonly int[] zones;

    public GeneratedRegion(int links, int zoneCount)
    {
        // A grid has 4 n (n - 1) one-way links, and a zone two connectors.
        side = (int)Math.Round(0.5 + Math.Sqrt((links - (2 * zoneCount)) / 4.0));
        var (columns, rows) = (Lines(), Lines());
        nodes = [.. rows.SelectMany(y => columns.Select(x => (x + random.Next(-8, 9), y + random.Next(-8, 9))))];
        zones = [.. Enumerable.Range(0, nodes.Length).OrderBy(_ => random.Next()).Take(zoneCount)];
    }

    public void Write(ScratchFolder folder, double trips)
    {
        folder.Write("config.csv", "dataset_name,long_length,speed,crs\nGenerated region,m,kph,32632\n");
        folder.Write("node.csv", string.Concat([
            "node_id,x_coord,y_coord,zone_id,node_type\n",
            .. nodes.Select((at, node) => Invariant($"n{node},{at.X},{at.Y},,\n")),
            .. zones.Select((node, zone) =>
                Invariant($"z{zone},{nodes[node].X + 20},{nodes[node].Y + 20},{zone + 1},centroid\n")),
        ]));
        folder.Write("link.csv", Links());
        folder.Write("demand.csv", Demand(trips));
    }

    private double[] Lines()
    {
        var reached = 500_000.0;
        return [.. Enumerable.Range(0, side)
            .Select(_ => reached += Math.Round(30 + (900 * Math.Pow(random.NextDouble(), 2))))];
    }

    private double Meters(int from, int to) => double.Hypot(nodes[from].X - nodes[to].X, nodes[from].Y - nodes[to].Y);

    private string Links()
    {
        var table = new StringBuilder("from_node_id,to_node_id,length,free_speed,lanes,capacity\n");
        void Both(string from, string to, double meters, string road) =>
            table.Append(Invariant($"{from},{to},{meters:0.#},{road}\n{to},{from},{meters:0.#},{road}\n"));
        void Street(int from, int to, int line) =>
            Both($"n{from}", $"n{to}", Meters(from, to), line % ArterialEvery == 1 ? "65,3,1800" : "40,1,1200");
        for (var node = 0; node < nodes.Length; node++)
        {
            var (row, column) = int.DivRem(node, side);
            if (column + 1 < side)
            {
                Street(node, node + 1, row);
            }

            if (row + 1 < side)
            {
                Street(node, node + side, column);
            }
        }

        foreach (var (zone, node) in zones.Index())
        {
            Both($"z{zone}", $"n{node}", 28.3, "30,2,1800");
        }

        return table.ToString();
    }

    private string Demand(double trips)
    {
        var table = new StringBuilder("o_zone_id,d_zone_id,volume\n");
        foreach (var (origin, node) in zones.Index())
        {
            var pulls = Enumerable.Range(0, zones.Length).Where(zone => zone != origin).OrderBy(_ => random.Next())
                .Take(DestinationsPerZone)
                .Select(zone => (Zone: zone, Pull: Math.Exp(-Meters(node, zones[zone]) / ReachMeters))).ToArray();
            var perPull = trips / zones.Length / pulls.Sum(destination => destination.Pull);
            foreach (var (zone, pull) in pulls)
            {
                table.Append(Invariant($"{origin + 1},{zone + 1},{perPull * pull:g6}\n"));
            }
        }

        return table.ToString();
    }
}
