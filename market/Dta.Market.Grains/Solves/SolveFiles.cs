using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dta.Market.Grains;

/// <summary>
/// What is stored of a finished solve beside its files. <c>Description</c> is the summary in plain words.
/// </summary>
internal sealed record SolveOutcome(JsonObject Summary, string Description, int ArchiveParts, long ArchiveBytes)
{
    public static SolveOutcome? Of(Solve solve) => solve.Summary is null
        ? null
        : JsonSerializer.Deserialize<SolveOutcome>(solve.Summary, JsonSerializerOptions.Web);
}

/// <summary>The names and contents of a solve's stored files.</summary>
internal static class SolveFiles
{
    public const string Progress = "progress";
    public const string Congestion = "congestion";

    /// <summary>The result folder is stored in parts, so that bids are committed between them.</summary>
    public const int PartBytes = 4 << 20;

    public static string ArchivePart(int number) => $"result.zip.{number}";

    public static StoredFile Of(SolveProgress progress) => new(Progress, Encoding.UTF8.GetBytes(Row.ToJson(progress)));

    public static SolveProgress ReadProgress(string solveId, byte[]? file) => file is null
        ? SolveProgress.None(solveId)
        : JsonSerializer.Deserialize<SolveProgress>(file, JsonSerializerOptions.Web)!;

    /// <summary>The result folder as a zip file, which is deleted when it is closed.</summary>
    public static FileStream Archive(RunResult result, bool summaryOnly)
    {
        var scratch = Directory.CreateTempSubdirectory("dta-solve-");
        try
        {
            var folder = Path.Combine(scratch.FullName, "result");
            result.Save(folder, summaryOnly);
            var archive = File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);
            ZipFile.CreateFromDirectory(folder, archive, CompressionLevel.Fastest, includeBaseDirectory: false);
            archive.Position = 0;
            return archive;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
