using System.Text.Json.Serialization;

namespace Dta.Market.Server;

/// <summary>A new series, or a change to one: a field left out keeps its value, and an empty date removes it.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record SeriesRequest(
    string? Scenario = null,
    string? Name = null,
    MarketRequest? Market = null,
    string? Changes = null,
    SettingsRequest? Settings = null,
    string?[]? Days = null,
    string? ClosesAt = null,
    string? StartsAt = null,
    double? OpensHoursBefore = null,
    string? FirstDate = null,
    string? LastDate = null,
    string? TimeZone = null,
    string? Currency = null,
    bool? Publish = null,
    bool? Paused = null)
{
    /// <summary>Around midday for a morning's round, when the one before has long been published.</summary>
    private const double DefaultHoursOpen = 18;

    private const double MostHoursOpen = 7 * 24;

    /// <summary>The series with all that this request changes, apart from its scenario.</summary>
    public Series ApplyTo(Series series)
    {
        var locale = series.Locale.With(TimeZone, Currency);
        return series with
        {
            Name = Names.Check(
                string.IsNullOrWhiteSpace(Name) ? series.Name : Name, "name", RoundDrafts.MostNameCharacters),
            Settings = RoundDrafts.Settings(series.Settings, Settings),
            Timetable = TimetableAfter(series.Timetable),
            Locale = locale.TimeZone is not null ? locale : throw RefusedException.Field(
                "timeZone", "A series follows the local clock. Give its time zone, or set the market's."),
            Publishes = Publish ?? series.Publishes,
            Paused = Paused ?? series.Paused,
        };
    }

    public Timetable TimetableAfter(Timetable? earlier)
    {
        var timetable = new Timetable(
            Days is null && earlier is not null ? earlier.Days : ReadDays(),
            Dates.ClockTime(ClosesAt ?? earlier?.ClosesAt.Text(), "closesAt"),
            Dates.ClockTime(StartsAt ?? earlier?.StartsAt.Text(), "startsAt"),
            OpensHoursBefore ?? earlier?.OpensHoursBefore ?? DefaultHoursOpen,
            Dates.OptionalDate(FirstDate ?? earlier?.FirstDate?.Text(), "firstDate"),
            Dates.OptionalDate(LastDate ?? earlier?.LastDate?.Text(), "lastDate"));
        if (timetable.OpensHoursBefore is not (> 0 and <= MostHoursOpen))
        {
            throw RefusedException.Field("opensHoursBefore", $"Give more than 0 hours, and at most {MostHoursOpen}.");
        }

        return timetable.LastDate < timetable.FirstDate
            ? throw RefusedException.Field("lastDate", "The last date is before the first. Choose a later one.")
            : timetable;
    }

    private DayOfWeek[] ReadDays() => Days is { Length: > 0 } && !Days.Any(string.IsNullOrEmpty)
        ? [.. Days.Select(day => Filter.Of<DayOfWeek>(day, "days")!.Value)
            .Distinct().OrderBy(day => ((int)day + 6) % 7)]
        : throw RefusedException.Field("days", "List one or more days of the week, such as monday.");
}
