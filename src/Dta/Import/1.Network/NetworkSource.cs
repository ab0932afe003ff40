namespace Dta.Import;

/// <summary>Tells what kind of network a path holds, and has it read.</summary>
internal static class NetworkSource
{
    private const string Wanted =
        "Name a folder with NAME_net.tntp and NAME_trips.tntp, or with node.csv, link.csv and demand.csv; or an "
        + "OpenStreetMap file.";

    /// <summary>Also true of the kinds of network that <see cref="Read"/> refuses by name.</summary>
    public static bool Takes(string path) => Directory.Exists(path) || IsTable(path) || IsWorkbook(path)
        || OsmExtract.Recognizes(path) || ForeignFile.Of(path) is not null;

    public static bool HoldsNetwork(string folder) =>
        Directory.Exists(folder) && new ImportJob(folder, new ImportOptions()) is var job
        && (job.FindTable("link") is not null || TntpReader.NetFiles(job).Length > 0);

    public static (ImportJob Job, NetworkFiles Files) Read(string path, ImportOptions options)
    {
        if (Directory.Exists(path) || IsTable(path))
        {
            var (folder, file) = Directory.Exists(path) ? (path, null) : (Path.GetDirectoryName(path), path);
            var whole = new ImportJob(folder is [_, ..] ? folder : ".", options);
            return (whole, ReadFolder(whole, file));
        }

        var job = new ImportJob(path, options, wholeFolder: false);
        return (job, OsmExtract.Recognizes(path) ? OsmReader.Read(job, path)
            : IsWorkbook(path) ? GmnsReader.Read(job, job.FindTable("link") ?? throw new InputException(
                path, "The workbook has no sheet link.",
                $"Name its sheets node, link and demand, or give it with {Spelled.Demand}."))
            : throw ForeignFile.Of(path)?.Refusal(path) ?? new InputException(
                path, File.Exists(path) ? "This file is no network." : "There is no such folder or file.", Wanted));
    }

    public static bool IsWorkbook(string path) =>
        File.Exists(path) && path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase);

    /// <summary>A table that stands for its folder.</summary>
    private static bool IsTable(string path) => File.Exists(path)
        && (Path.GetExtension(path).ToUpperInvariant() is ".TNTP" or ".CSV"
            || Path.GetFileName(path).ToUpperInvariant() is "LINK.XLSX" or "LINKS.XLSX");

    private static NetworkFiles ReadFolder(ImportJob job, string? file)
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
            : job.Files.Where(OsmExtract.Recognizes).ToArray() switch
            {
                [var only] => OsmReader.Read(job, only),
                [var first, ..] => throw new InputException(
                    job.Folder, "The folder holds several OpenStreetMap files.", $"Name one, such as {first}."),
                _ => throw NoNetwork(job),
            };
    }

    private static InputException NoNetwork(ImportJob job)
    {
        // A network of another kind comes with files of all sorts, so the one that says "network" speaks for them.
        var foreign = job.Files.Where(path => !IsWorkbook(path))
            .Select(path => (Path: path, Kind: ForeignFile.Of(path)))
            .Where(file => file.Kind is not null)
            .OrderBy(file => !file.Kind!.Kind.EndsWith("network", StringComparison.Ordinal))
            .ThenBy(file => !file.Path.EndsWith(".shp", StringComparison.OrdinalIgnoreCase))
            .FirstOrDefault();
        return job.Subfolders.FirstOrDefault(HoldsNetwork) is { } inner
            ? new InputException(job.Folder, "The folder holds no network, but one inside it does.", $"Name {inner}.")
            : foreign.Kind?.Refusal(foreign.Path)
                ?? new InputException(job.Folder, "The folder holds no network.", Wanted);
    }
}
