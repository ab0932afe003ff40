using System.Globalization;

namespace Dta.Market.Server;

/// <summary>Dates and clock times as requests give them, and local times as exports show them.</summary>
internal static class Dates
{
    private const int FirstYear = 2000;
    private const int LastYear = 2200;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static DateOnly Date(string? text, string field) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", Invariant, DateTimeStyles.None, out var date)
        && date.Year is >= FirstYear and <= LastYear
            ? date
            : throw RefusedException.Field(field, $"Give a date as 2026-03-02, from {FirstYear} to {LastYear}.");

    public static DateOnly? OptionalDate(string? text, string field) =>
        string.IsNullOrEmpty(text) ? null : Date(text, field);

    public static TimeOnly ClockTime(string? text, string field) =>
        TimeOnly.TryParseExact(text, "H:mm", Invariant, DateTimeStyles.None, out var time)
            ? time
            : throw RefusedException.Field(field, "Give a time of day as 06:30, by the 24-hour clock.");

    /// <summary>A time in a query, where a plus sign that was not escaped arrives as a space.</summary>
    public static DateTimeOffset Moment(string text, string field) => DateTimeOffset.TryParseExact(
        text.Replace(' ', '+').Replace("Z", "+00:00", StringComparison.OrdinalIgnoreCase),
        ["yyyy-MM-ddTHH:mm:ss.FFFFFFFzzz", "yyyy-MM-ddTHH:mmzzz"], Invariant, DateTimeStyles.None, out var time)
            ? time
            : throw RefusedException.Field(field, "Give a time with its offset, as 2026-03-02T08:00:00+01:00.");

    /// <summary>The days from one date to another, both included. Either may be left open.</summary>
    public static TimeRange Period(this Locale locale, DateOnly? from, DateOnly? to) => to < from
        ? throw RefusedException.Field("to", "The period ends before it starts. Choose a later date.")
        : new(
            from is { } first ? locale.At(first) : TimeRange.Always.Start,
            to is { } last ? locale.At(last.AddDays(1)) : TimeRange.Always.End);

    public static string Text(this DateOnly date) => date.ToString("yyyy-MM-dd", Invariant);

    public static string Text(this TimeOnly time) => time.ToString("HH:mm", Invariant);

    public static string Text(this Locale locale, DateTimeOffset time) =>
        locale.LocalTime(time).ToString("yyyy-MM-ddTHH:mm:sszzz", Invariant);

    /// <summary>For a sentence: "07:05 on Mon 2 Mar".</summary>
    public static string Words(this Locale locale, DateTimeOffset time) => string.Create(
        Invariant, $"{locale.LocalTime(time):HH:mm}{(locale.TimeZone is null ? " UTC" : "")} " +
        $"on {locale.LocalTime(time):ddd d MMM}");
}
