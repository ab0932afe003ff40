using Dta.Tables;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Dta.Market.Server;

internal static class CsvDownload
{
    public const string ContentType = "text/csv; charset=utf-8";

    /// <summary>A table for a spreadsheet, in which users' text cannot run as a formula.</summary>
    public static FileContentHttpResult Of<T>(
        string fileName, string[] columns, IEnumerable<T> rows, Action<CsvWriter, T> write)
    {
        using var file = new MemoryStream();
        using (var table = new CsvWriter(file, CsvAudience.People, columns))
        {
            foreach (var row in rows)
            {
                write(table, row);
                table.EndRow();
            }
        }

        return TypedResults.File(file.ToArray(), ContentType, fileName);
    }
}
