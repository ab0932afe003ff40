using System.Globalization;
using Dta.Import;
using Dta.Import.Cells;
using Dta.Import.Gmns;
using Dta.Import.Tntp;

namespace Dta;

/// <summary>Makes scenarios from networks in the TNTP and GMNS formats.</summary>
public static class Importer
{
    /// <summary>
    /// Reads a TNTP or GMNS folder. To choose among several networks in one folder, name a TNTP net file.
    /// </summary>
    /// <exception cref="InputException">A file or an option is at fault.</exception>
    public static ImportResult Read(string folder, ImportOptions? options = null)
    {
        // Ids and messages are built by interpolation throughout, and must not depend on the caller's culture.
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            options ??= new ImportOptions();
            options.Check();
            var job = new ImportJob(FolderOf(folder), options);
            return Convert(job, ReadFiles(job, File.Exists(folder) ? folder : null));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(folder, $"It cannot be read: {error.Message}", "Check its permissions.");
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    /// <summary>Whether a path is for <see cref="Read"/> rather than a scenario file.</summary>
    internal static bool Takes(string path) =>
        Directory.Exists(path)
            || (File.Exists(path) && Path.GetExtension(path).ToUpperInvariant() is ".TNTP" or ".CSV");

    internal static bool HoldsNetwork(string folder) =>
        Directory.Exists(folder) && new ImportJob(folder, new ImportOptions()) is var job
        && (job.FindTable("link") is not null || TntpReader.NetFiles(job).Length > 0);

    internal static string FolderName(string folder) => new DirectoryInfo(folder).Name;

    private static string FolderOf(string path) =>
        Directory.Exists(path) ? path
        : Takes(path) ? Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : "."
        : throw new InputException(path, "There is no such folder.", "Name a folder of TNTP or GMNS files.");

    private static NetworkFiles ReadFiles(ImportJob job, string? file)
    {
        var nets = TntpReader.NetFiles(job);
        if (nets.FirstOrDefault(net => Path.GetFileName(net) == Path.GetFileName(file)) is { } named)
        {
            return TntpReader.Read(job, named);
        }

        var links = job.FindTable("link");
        if (file is not null && Path.GetFileName(file) != Path.GetFileName(links))
        {
            throw new InputException(
                file, "This is neither a TNTP net file nor link.csv.", "Name the network's folder.");
        }

        if (nets.Length + (links is null ? 0 : 1) > 1 && file is null)
        {
            job.Notes.Warn(
                $"The folder holds several networks, and {Path.GetFileName(links ?? nets[0])} was read. "
                + "To read another, name its net file in place of the folder.");
        }

        return links is not null ? GmnsReader.Read(job, links)
            : nets.Length > 0 ? TntpReader.Read(job, nets[0])
            : throw new InputException(
                job.Folder,
                "The folder holds no network.",
                "It needs NAME_net.tntp and NAME_trips.tntp, or node.csv, link.csv and demand.csv.");
    }

    private static ImportResult Convert(ImportJob job, NetworkFiles files)
    {
        var network = files.Network;
        foreach (var loop in network.Links.Where(link => link.From == link.To))
        {
            job.Notes.Tally("Links that end where they start, which no trip needs", loop.Id);
        }

        if (!network.Links.Any(link => link.HasCells) && network.Zones.Count == 0)
        {
            throw job.Refusal(job.Folder, "No link is open to cars.", "Check allowed_uses, lanes and capacity.");
        }

        Centroids.Guard(job, network);
        LinkChecks.WarnOfUnphysical(job, network);
        NodePoints.Complete(job, network);
        var demand = new ZoneDemand(job, network, files.Trips);
        var turns = new TurnGraph(network);
        var paths = FreeFlowPaths.Find(network, turns, demand.Pairs);
        turns.Open(paths.NeededTurns, job.Notes);
        var counts = demand.Account(files.Counts, paths);
        var departures = new DepartureTimes(job, files.Trips.Periods);
        var horizon = new Horizon(job, network, paths, departures.EndSeconds);
        var clock = Clock.Choose(job, network, paths, departures, horizon.Seconds, counts.TimeUnitSeconds);
        var builder = new ScenarioBuilder(network.Name, clock.StepSeconds, clock.Steps);
        new CellCutter(job, network, turns, clock.StepSeconds).AddTo(builder);
        builder.Add(demand.Rows(paths, departures, clock.StepSeconds));
        counts = Rounding.Report(job, network, paths, clock.StepSeconds, counts) with
        {
            Zones = network.Zones.Count,
            Signals = network.TimedNodes().Count,
        };
        return new ImportResult(horizon.Build(builder, clock), counts, job.FinalNotes());
    }
}
