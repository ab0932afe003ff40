using System.Text.RegularExpressions;
using Dta.Tables;

namespace Dta.Import;

/// <summary>One row of a net file, in the file's units.</summary>
internal readonly record struct TntpLink(int From, int To, double Capacity, double Length, double Time, double? Lanes)
{
    /// <summary>0 where it is not given.</summary>
    public double Speed { get; init; }

    public double Toll { get; init; }
}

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
            double Optional(int column) =>
                NumberText.TryParse(lines[column], out var value) ? Math.Clamp(value, 0, LinkChecks.Largest) : 0;
            var (lanes, time, speed) = (0.0, double.PositiveInfinity, Optional(at.Speed));
            if (lines.TryNode(at.Tail, "init_node", out var from) & lines.TryNode(at.Head, "term_node", out var to)
                & lines.TryAmount(at.Capacity, "capacity", out var capacity)
                & lines.TryAmount(at.Length, "length", out var length)
                & (((lines.IsWord(at.Time, "inf") || lines.IsWord(at.Time, "infinity")) && (length == 0 || speed > 0))
                    || lines.TryAmount(at.Time, "free_flow_time", out time))
                & (lines[at.Lanes].IsEmpty || lines.TryAmount(at.Lanes, "lanes", out lanes)))
            {
                links.Add(new TntpLink(from, to, capacity, length, time, lanes > 0 ? lanes : null)
                {
                    Speed = speed,
                    Toll = Optional(at.Toll),
                });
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

        ReplaceInfiniteTimes(job, links);
        var original = lines.Tag("ORIGINAL HEADER") ?? "";
        var headings = string.Join('\n', lines.Headings.Prepend(original[..Math.Min(original.Length, 1000)]));
        return new TntpLinks(links, lines.NumberTag("NUMBER OF ZONES"), lines.NumberTag("FIRST THRU NODE"), headings);
    }

    /// <summary>
    /// The other rows show how the units of length, speed and time relate; failing that, per hour and minutes.
    /// </summary>
    private static void ReplaceInfiniteTimes(ImportJob job, List<TntpLink> links)
    {
        var factor = new Lazy<double>(() => links
            .Where(link => link is { Time: > 0 and < double.PositiveInfinity, Length: > 0, Speed: > 0 })
            .Select(link => link.Time * link.Speed / link.Length).DefaultIfEmpty(60).Median());
        for (var row = 0; row < links.Count; row++)
        {
            if (links[row] is { Time: double.PositiveInfinity } link)
            {
                job.Notes.Tally(
                    "Links whose free-flow time is inf, given the time of their length and speed",
                    $"{link.From}-{link.To}");
                var time = link.Length == 0 ? 0 : factor.Value * link.Length / link.Speed;
                links[row] = link with { Time = Math.Min(time, LinkChecks.Largest) };
            }
        }
    }

    /// <summary>The usual order, unless the comment above the rows names every column that is needed.</summary>
    private sealed record Columns(
        int Tail = 0, int Head = 1, int Capacity = 2, int Length = 3, int Time = 4, int Lanes = -1,
        int Speed = 7, int Toll = 8)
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
                Find("lanes"),
                Find("speed", "speedlimit"),
                Find("toll"));
            return found is { Tail: >= 0, Head: >= 0, Capacity: >= 0, Length: >= 0, Time: >= 0 }
                && !names.Contains("node")
                ? found
                : null;
        }
    }

    [GeneratedRegex(@"\([^()]*\)")]
    private static partial Regex Bracketed();
}
