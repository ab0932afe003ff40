using System.Text.RegularExpressions;
using Dta.Tables;

namespace Dta.Import;

/// <summary>Lists what a network's folder holds besides the files that were read.</summary>
internal static partial class UnusedFiles
{
    public static InputNotes In(ImportJob job, IReadOnlySet<string> usedPaths)
    {
        var files = job.Files
            .Where(path => !usedPaths.Contains(Path.GetFullPath(path)) && new FileInfo(path).Length > 0)
            .ToArray();
        var folders = job.Subfolders.SelectMany(folder => Within(folder, usedPaths));
        List<string> warnings = [];
        void Warn(IEnumerable<string> paths, string what, string remedy)
        {
            if (paths.Select(Path.GetFileName).ToArray() is [_, ..] names)
            {
                warnings.Add($"{what}: {string.Join(", ", names)}. {remedy}");
            }
        }

        // Demand that the options replace is left out on purpose.
        Warn(
            files.Where(path => !job.Options.ReplacesDemand && LooksLikeDemand(path)),
            "Files that look like demand, and were not read",
            $"To load several, give {Spelled.Demand} once for each.");
        Warn(
            files.Where(path => TrafficTable().IsMatch(Path.GetFileName(path))),
            "Files that were not read, and may change the answer",
            "Put what should count in the tables that are read.");
        return new InputNotes([], warnings, [.. files.Select(path => Path.GetFileName(path)), .. folders]);
    }

    /// <summary>A folder as a whole, or its other files if some were read.</summary>
    private static IEnumerable<string> Within(string folder, IReadOnlySet<string> usedPaths)
    {
        var (name, full) = (Path.GetFileName(folder), Path.GetFullPath(folder));
        return usedPaths.Any(path => path.StartsWith(full + Path.DirectorySeparatorChar, StringComparison.Ordinal))
            ? Directory.GetFiles(full).Except(usedPaths).Order().Select(path => $"{name}/{Path.GetFileName(path)}")
            : [$"{name}/"];
    }

    private static bool LooksLikeDemand(string path)
    {
        try
        {
            return DemandName().IsMatch(Path.GetFileName(path))
                || (Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".TSV"
                    && TableHeader.Fits(TextFile.FromPath(path), DemandList.ZonePairColumns));
        }
        catch (InputException)
        {
            return false;
        }
    }

    [GeneratedRegex(
        @"(demand|trips?|matrix|(^|[_ .-])od[_ .-]).*(?<=\.(csv|tsv|txt|tntp|xlsx?))$|\.omx$", RegexOptions.IgnoreCase)]
    private static partial Regex DemandName();

    [GeneratedRegex(
        @"^(settings|link_?type|.*_tod|.*toll.*|signal_timing.*|timing|segment(_lane)?s?|movement|scenario.*|"
        + @".*closure.*)\.(csv|tsv|txt|xlsx)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TrafficTable();
}
