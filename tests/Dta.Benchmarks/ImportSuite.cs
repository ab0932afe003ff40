using System.Diagnostics;
using System.Text;
using Dta.Tables;
using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>How reading grows with the rows, and the two largest public networks from files to result folder.</summary>
internal sealed class ImportSuite : ISuite
{
    public string Name => "import";

    public void Run(string[] arguments)
    {
        Measurement.Header("Rows, and ten times as many", "dta import, s", "Ratio", "Library alone, CPU s", "Ratio");
        Growth("flows.csv", 300_000, WriteFlows, ReadFlows);
        Growth("GMNS links", 20_000, WriteGmnsLinks, Import);
        Growth("CSV demand", 50_000, WriteCsvDemand, Import);
        Growth("TNTP trips", 50_000, WriteTntpTrips, Import);
        Growth("Matrix cells", 50_000, WriteMatrix, Import);
        Growth("OpenStreetMap ways", 5000, WriteMap, Import);
        if (arguments is ["growth"])
        {
            return;
        }

        Console.WriteLine();
        Measurement.Header("Network", "dta import, s", "dta simulate, s", "of which computing, s", "Peak, MB");
        foreach (var set in (string[])["tntp/Chicago-Sketch", "gmns/Lima"])
        {
            var folder = Repository.Reference($"networks/{set}");
            if (!Directory.Exists(folder))
            {
                Console.Error.WriteLine($"Skipped {set}, which is not in the reference data.");
                continue;
            }

            var (imported, run) = (ImportSeconds(folder), Measurement.Of("simulate", folder));
            Measurement.Row(
                set, $"{imported:0.0}", $"{run.WallSeconds:0.0}", $"{run.Seconds:0.0}", $"{run.PeakMegabytes:0}");
        }
    }

    private static void Growth(string name, int rows, Action<ScratchFolder, int> write, Action<ScratchFolder> read)
    {
        using ScratchFolder small = new(), large = new();
        write(small, rows);
        write(large, 10 * rows);
        double Seconds(ScratchFolder folder) => Enumerable.Range(0, 3).Min(_ =>
        {
            GC.Collect();
            var before = Environment.CpuUsage.TotalTime;
            read(folder);
            return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        });

        // The large one goes first, so that the small one does not pay for compiling.
        var (many, few) = (Seconds(large), Seconds(small));
        string[] command = read == Import ? Compared(ImportSeconds(small.Path), ImportSeconds(large.Path)) : ["", ""];
        Measurement.Row([$"{name}, {rows:N0}", .. command, .. Compared(few, many)]);
    }

    private static string[] Compared(double few, double many) => [$"{few:0.00} and {many:0.00}", $"{many / few:0.0}"];

    private static double ImportSeconds(string folder)
    {
        using var scratch = new ScratchFolder();
        string[] arguments = [Repository.Built("src/Dta.Cli", "dta"), "import", folder, "--out", scratch["s.json"]];
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException("It failed.");
    }

    private static void Import(ScratchFolder folder) =>
        Importer.Read(folder.Path, new ImportOptions { StepSeconds = 60, HorizonMinutes = 120 });

    private static void WriteFlows(ScratchFolder folder, int rows)
    {
        var random = new Random(1);
        using var table = CsvWriter.Create(folder["flows.csv"], CsvAudience.Programs, "step", "from", "to", "vehicles");
        for (var row = 0; row < rows; row++)
        {
            table.Number(row / 1000).Text($"a.{row % 1000}").Text($"a.{row % 999}").Number(random.NextDouble());
            table.EndRow();
        }
    }

    private static void ReadFlows(ScratchFolder folder)
    {
        var (faults, cells) = (new FaultList(), new IdIndex(Enumerable.Range(0, 1000).Select(cell => $"a.{cell}")));
        using var table = TableReader.OpenResult(folder["flows.csv"], faults, "step", "from", "to", "vehicles");
        while (table.Read())
        {
            table.TryInt(0, out _);
            table.TryFind(1, cells, "a cell", out _);
            table.TryFind(2, cells, "a cell", out _);
            table.TryDouble(3, out _);
        }

        faults.ThrowIfAny();
    }

    /// <summary>A ring road with one trip.</summary>
    private static void WriteGmnsLinks(ScratchFolder folder, int rows)
    {
        folder.Write("node.csv", Lines("node_id,x_coord,y_coord", rows, node => $"{node},{1000 * node},0"));
        var header = "link_id,from_node_id,to_node_id,length,free_speed,lanes,capacity";
        folder.Write("link.csv", Lines(header, rows, link => $"{link},{link},{(link + 1) % rows},1000,60,1,1800"));
        folder.Write("demand.csv", "o_node_id,d_node_id,volume\n0,9,1");
    }

    private static void WriteCsvDemand(ScratchFolder folder, int rows)
    {
        var zones = WriteStar(folder, rows);
        folder.Write(
            "demand.csv",
            Lines("o_zone_id,d_zone_id,volume", zones * zones, row => $"{1 + (row / zones)},{1 + (row % zones)},0.25"));
    }

    private static void WriteMatrix(ScratchFolder folder, int cells)
    {
        var zones = WriteStar(folder, cells);
        var header = $",{string.Join(',', Enumerable.Range(1, zones))}";
        var row = string.Concat(Enumerable.Repeat(",0.25", zones));
        folder.Write("demand.csv", Lines(header, zones, zone => $"{zone + 1}{row}"));
    }

    /// <summary>One street along the equator, with a trip at its start.</summary>
    private static void WriteMap(ScratchFolder folder, int ways)
    {
        string Way(int id) => $"<node id='{id}' lon='{id / 500.0}' lat='0'/><way id='{id}'><nd ref='{id}'/>"
            + $"<nd ref='{id + 1}'/><tag k='highway' v='residential'/></way>";
        folder.Write("street.osm", $"{Lines("<osm>", ways, Way)}</osm>");
        folder.Write("demand.csv", "o_node_id,d_node_id,volume\n0,9,1");
    }

    private static void WriteTntpTrips(ScratchFolder folder, int rows)
    {
        var zones = WriteStar(folder, rows);
        var entries = string.Concat(Enumerable.Range(1, zones).Select(zone => $"{zone} : 0.25; "));
        folder.Write("star_trips.tntp", Lines("", zones, zone => $"Origin {zone + 1}\n{entries}"));
    }

    /// <summary>Enough zones for this many pairs, all joined through one central link.</summary>
    private static int WriteStar(ScratchFolder folder, int pairs)
    {
        var zones = (int)Math.Round(Math.Sqrt(pairs));
        var header = $"<NUMBER OF ZONES> {zones}\n<FIRST THRU NODE> {zones + 1}\n9001 9002 99999 1 1";
        folder.Write("star_net.tntp", Lines(header, zones, at => $"{at + 1} 9001 900 1 1\n9002 {at + 1} 900 1 1"));
        return zones;
    }

    private static string Lines(string header, int count, Func<int, string> line) =>
        new StringBuilder(header).Append('\n').AppendJoin('\n', Enumerable.Range(0, count).Select(line)).ToString();
}
