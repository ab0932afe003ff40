using System.Text.RegularExpressions;
using Dta.Tables;

namespace Dta.Import.Tntp;

/// <summary>One row of a net file, in the file's units.</summary>
internal readonly record struct TntpLink(int From, int To, double Capacity, double Length, double Time, double? Lanes);

/// <summary>A TNTP net file as it is written.</summary>
/// <param name="Links">Its rows.</param>
/// <param name="Zones">NUMBER OF ZONES.</param>
/// <param name="FirstThruNode">FIRST THRU NODE.</param>
/// <param name="Headings">The text that may state units.</param>
internal sealed partial record TntpLinks(List<TntpLink> Links, double? Zones, double? FirstThruNode, string Headings)
{
    public static TntpLinks Read(ImportJob job, TextFile file)
    {
        using var lines = new TntpScanner(file, job.Faults);
        List<TntpLink> links = [];
        Columns? at = null;
        var rows = 0;
        while (lines.Next())
        {
            at ??= Columns.From(lines.Headings);
            lines.RefuseBeyond(++rows, ImportJob.MostNetworkRows);
            double lanes = 0;
            if (lines.TryNode(at.Tail, "init_node", out var from) & lines.TryNode(at.Head, "term_node", out var to)
                & lines.TryAmount(at.Capacity, "capacity", out var capacity)
                & lines.TryAmount(at.Length, "length", out var length)
                & lines.TryAmount(at.Time, "free_flow_time", out var time)
                & (lines[at.Lanes].IsEmpty || lines.TryAmount(at.Lanes, "lanes", out lanes)))
            {
                links.Add(new TntpLink(from, to, capacity, length, time, lanes > 0 ? lanes : null));
            }
        }

        if (rows == 0)
        {
            throw job.Refusal(file.Name, "The file lists no links.", "Check that it is a whole TNTP net file.");
        }

        if (lines.NumberTag("NUMBER OF LINKS") is { } declared && declared != rows)
        {
            job.Notes.Warn(
                $"{Path.GetFileName(file.Name)} declares {declared:N0} links but lists {rows:N0}. Is it cut short?");
        }

        var original = lines.Tag("ORIGINAL HEADER") ?? "";
        var headings = string.Join('\n', lines.Headings.Prepend(original[..Math.Min(original.Length, 1000)]));
        return new TntpLinks(links, lines.NumberTag("NUMBER OF ZONES"), lines.NumberTag("FIRST THRU NODE"), headings);
    }

    /// <summary>The usual order, unless the comment above the rows names every column that is needed.</summary>
    private sealed record Columns(
        int Tail = 0, int Head = 1, int Capacity = 2, int Length = 3, int Time = 4, int Lanes = -1)
    {
        public static Columns From(List<string> headings) =>
            headings.AsEnumerable().Reverse().Select(Named).FirstOrDefault(columns => columns is not null)
                ?? new Columns();

        private static Columns? Named(string heading)
        {
            var names = Bracketed().Replace(heading, "")
                .Split(heading.Count(letter => letter is '\t' or ';') > 3 ? ['\t', ';'] : [' ', '\t', ';'])
                .Select(name => string.Concat(name.Where(char.IsLetter)).ToLowerInvariant())
                .Where(name => name.Length > 0)
                .ToList();
            int Find(params string[] spellings) => names.FindIndex(spellings.Contains);
            var found = new Columns(
                Find("initnode", "tailnode", "tail", "from", "fromnode"),
                Find("termnode", "headnode", "head", "to", "tonode"),
                Find("capacity"),
                Find("length"),
                Find("freeflowtime", "fftt", "fft", "ftime"),
                Find("lanes"));
            return found is { Tail: >= 0, Head: >= 0, Capacity: >= 0, Length: >= 0, Time: >= 0 }
                && !names.Contains("node")
                ? found
                : null;
        }
    }

    [GeneratedRegex(@"\([^()]*\)")]
    private static partial Regex Bracketed();
}
