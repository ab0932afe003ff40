using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Dta.Reports;

/// <summary>Puts the data of a run or a diff and the bundle built from web/src/report into one page.</summary>
internal static class ReportPage
{
    public static string Html<TData>(string title, TData data)
    {
        var (script, style) = (Resource("report.js"), Resource("report.css"));
        var licenses = WebUtility.HtmlEncode(Resource("licenses.txt") + Resource("font-license.txt"));
        // The policy lets the page run its own script and fetch nothing, whatever names the scenario holds.
        var policy = $"default-src 'none'; script-src '{Hash(script)}'; style-src '{Hash(style)}'; "
            + "font-src data:; img-src data:";
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)} · Dta.Market</title>
            <link rel="icon" href="data:,">
            <style>{style}</style>
            </head>
            <body>
            <div id="report"></div>
            <noscript>This report needs JavaScript. Its figures are also in summary.json and the tables.</noscript>
            <script type="application/json" id="data">{JsonSerializer.Serialize(data, MapData.Json)}</script>
            <script>{script}</script>
            <template id="licenses">{licenses}</template>
            </body>
            </html>

            """;
    }

    private static string Hash(string text) =>
        $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";

    /// <summary>A browser hashes an element after it has made every line end a line feed.</summary>
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
