namespace Dta.Tables;

/// <summary>A path such as <c>demand.xlsx#AM</c>, which names one sheet or matrix of a file.</summary>
internal static class PartOfFile
{
    /// <summary>The file and the part. The part is null unless the path names no file until it is cut off.</summary>
    public static (string Path, string? Part) Split(string path)
    {
        if (path is not null && !Path.Exists(path))
        {
            for (var cut = path.IndexOf('#'); cut >= 0; cut = path.IndexOf('#', cut + 1))
            {
                if (File.Exists(path[..cut]))
                {
                    return (path[..cut], path[(cut + 1)..]);
                }
            }
        }

        return (path!, null);
    }

    /// <summary>The refusal of a file with several parts that could be meant.</summary>
    public static InputException Ambiguous(string path, string parts, IReadOnlyList<string> names) => new(
        path,
        $"Several of its {parts} could be meant: {List(names)}.",
        $"Name one after the file, as in {Path.GetFileName(path)}#{TableReader.Shorten(names[0], 60)}.");

    public static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(30).Select(name => TableReader.Quote(name)));
}
