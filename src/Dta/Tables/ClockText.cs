using System.Globalization;
using System.Text.RegularExpressions;

namespace Dta.Tables;

/// <summary>A span of clock time, in seconds after midnight.</summary>
internal readonly record struct Period(double Start, double End)
{
    public bool IsMoment => End - Start <= 1;

    /// <summary>The second in which a single trip departs.</summary>
    public static Period Moment(double second) => new(second, second + 1);
}

/// <summary>Clock times as network files write them: 0700, 7:00, 07:00:30 or 7:00 AM.</summary>
internal static partial class ClockText
{
    public const double Day = 86_400;

    /// <summary>Seconds after midnight, up to two days; null if the text is no time.</summary>
    public static double? Time(ReadOnlySpan<char> text)
    {
        if (text.Length > 20 || Clock().Match(text.Trim().ToString()) is not { Success: true } match)
        {
            return null;
        }

        int Part(string name) =>
            match.Groups[name] is { Success: true } part ? int.Parse(part.ValueSpan, CultureInfo.InvariantCulture) : 0;
        var hours = match.Groups["half"].Value switch
        {
            "" => Part("h"),
            "a" or "A" => Part("h") % 12,
            _ => (Part("h") % 12) + 12,
        };
        return hours <= 48 ? (hours * 3600) + (Part("m") * 60) + Part("s") : null;
    }

    /// <summary>Two times joined by _ or -. An end before the start is on the next day.</summary>
    public static Period? Span(ReadOnlySpan<char> text) =>
        text.IndexOfAny('_', '-', '–') is var cut and > 0 ? Span(text[..cut], text[(cut + 1)..]) : null;

    public static Period? Span(ReadOnlySpan<char> from, ReadOnlySpan<char> to) =>
        (Time(from), Time(to)) is ({ } start, { } end) && end != start && end + Day > start
            ? new Period(start, end > start ? end : end + Day)
            : null;

    public static string Show(double seconds) => $"{(int)(seconds / 3600):00}:{(int)(seconds % 3600 / 60):00}";

    [GeneratedRegex(@"^(?<h>[0-9]{1,2}):?(?<m>[0-5][0-9])(:(?<s>[0-5][0-9]))?\s?((?<half>[AaPp])[Mm])?$")]
    private static partial Regex Clock();
}
