using System.Globalization;
using FsCheck.Xunit;

namespace Dta.Market.Tests;

public sealed class TimetableTests
{
    private static readonly Locale Chicago = new("America/Chicago", "USD");

    /// <summary>In 2026 Chicago goes from UTC-6 to UTC-5 at 02:00 on 8 March, and back on 1 November.</summary>
    [Theory]
    [InlineData("2026-03-07", "06:30", "07:00", "03-07 12:30", "03-07 13:00")]
    [InlineData("2026-03-08", "06:30", "07:00", "03-08 11:30", "03-08 12:00")]
    [InlineData("2026-03-08", "22:00", "07:00", "03-08 04:00", "03-08 12:00")]
    [InlineData("2026-03-08", "02:30", "04:00", "03-08 08:30", "03-08 09:00")]
    [InlineData("2026-03-08", "02:45", "03:15", "03-08 08:15", "03-08 08:15")]
    [InlineData("2026-11-01", "01:30", "07:00", "11-01 06:30", "11-01 13:00")]
    public void Rounds_follow_the_local_clock(
        string date, string closes, string starts, string closesUtc, string startsUtc)
    {
        var invariant = CultureInfo.InvariantCulture;
        var timetable = new Timetable([], TimeOnly.Parse(closes, invariant), TimeOnly.Parse(starts, invariant), 18);

        var round = timetable.On(DateOnly.Parse(date, invariant), Chicago);

        Assert.Equal(
            (closesUtc, startsUtc),
            ($"{round.ClosesAt.UtcDateTime:MM-dd HH:mm}", $"{round.StartsAt.UtcDateTime:MM-dd HH:mm}"));
    }

    /// <summary>Lord Howe Island shifts by half an hour, and Santiago at midnight.</summary>
    [Property(MaxTest = 12, Replay = "13,13")]
    public void A_year_of_looking_every_few_hours_finds_each_chosen_day_once(
        byte zone, byte days, int closes, int starts)
    {
        string[] zones = ["America/Chicago", "Australia/Lord_Howe", "America/Santiago", "Pacific/Kiritimati"];
        var locale = new Locale(zones[zone % zones.Length], null);
        DayOfWeek[] chosen = [.. Enum.GetValues<DayOfWeek>().Where(day => day == 0 || (days >> (int)day & 1) == 1)];
        var (first, last) = (new DateOnly(2026, 1, 1), new DateOnly(2026, 12, 31));
        var timetable = new Timetable(
            chosen, TimeOnly.MinValue.AddMinutes(15 * closes), TimeOnly.MinValue.AddMinutes(15 * starts), 6,
            first, last);
        var start = new DateTimeOffset(2025, 12, 28, 0, 0, 0, TimeSpan.Zero);

        var found = Enumerable.Range(0, 4 * 372).SelectMany(look => timetable.OpenAt(start.AddHours(6 * look), locale));

        Assert.Equal(
            Enumerable.Range(0, 365).Select(first.AddDays).Where(date => chosen.Contains(date.DayOfWeek)),
            found.Select(round => round.Date));
    }
}
