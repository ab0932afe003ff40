using System.Text.RegularExpressions;
using Dta.Tables;

namespace Dta.Import;

/// <summary>The plain part of OpenStreetMap's opening hours, as in <c>Mo-Fr 07:00-09:00,15:00-18:00; Sa</c>.</summary>
internal static partial class OsmHours
{
    private const string Days = "SuMoTuWeThFrSa";

    /// <summary>Whether they hold at a number of seconds after midnight; null if they cannot be read.</summary>
    public static bool? Hold(string hours, DayOfWeek day, double time)
    {
        var rules = Array.ConvertAll(hours.Split(';', StringSplitOptions.TrimEntries), rule => Rule().Match(rule));
        if (!Array.TrueForAll(rules, rule => rule is { Success: true, Length: > 0 }))
        {
            return null;
        }

        bool HasDay(Capture days) => (Number(days.Value[..2]), Number(days.Value[^2..])) is var (first, last)
            && ((int)day - first + 7) % 7 <= (last - first + 7) % 7;
        bool HasTime(Capture times) => ClockText.Span(times.ValueSpan) is { } span
            && (time < span.Start ? time + ClockText.Day : time) < span.End;
        static bool Any(Group group, Func<Capture, bool> test) => !group.Success || group.Captures.Any(test);
        return Array.Exists(rules, rule => Any(rule.Groups["days"], HasDay) && Any(rule.Groups["times"], HasTime));
    }

    /// <summary>The same from the older tags, such as day_on and hour_off; null if there are none.</summary>
    public static string? OfOlderTags(OsmTags tags)
    {
        string Day(string key) => tags[key] is { } name ? name[..Math.Min(2, name.Length)] : "";
        string Hour(string key) => tags[key] is { } hour && !hour.Contains(':') ? $"{hour}:00" : tags[key] ?? "";
        var days = $"{Day("day_on")}-{Day("day_off")}".Trim('-');
        var times = tags["time"]?.Replace(';', ',') ?? $"{Hour("hour_on")}-{Hour("hour_off")}".Trim('-');
        return $"{days} {times}".Trim() is [_, ..] hours ? hours : null;
    }

    private static int Number(string day) => Days.IndexOf(day, StringComparison.Ordinal) / 2;

    [GeneratedRegex(
        "^(?>(?<days>(Mo|Tu|We|Th|Fr|Sa|Su)(-(Mo|Tu|We|Th|Fr|Sa|Su))?)[, ]*)*"
        + "(?>(?<times>[0-9]{1,2}:[0-5][0-9] ?- ?[0-9]{1,2}:[0-5][0-9])[, ]*)*$")]
    private static partial Regex Rule();
}
