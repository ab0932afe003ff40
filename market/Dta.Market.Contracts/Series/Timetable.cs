namespace Dta.Market.Contracts;

/// <summary>The times of one day's round. <c>Date</c> is the day on which travel starts.</summary>
internal sealed record Occurrence(
    DateOnly Date, DateTimeOffset OpensAt, DateTimeOffset ClosesAt, DateTimeOffset StartsAt);

/// <summary>When a series' rounds take place, by the local clock.</summary>
internal sealed record Timetable(
    DayOfWeek[] Days,
    TimeOnly ClosesAt,
    TimeOnly StartsAt,
    double OpensHoursBefore,
    DateOnly? FirstDate = null,
    DateOnly? LastDate = null)
{
    public bool Includes(DateOnly date) => Days.Contains(date.DayOfWeek) && !(date < FirstDate || date > LastDate);

    public Occurrence On(DateOnly date, Locale locale)
    {
        var starts = locale.At(date, StartsAt);
        var closes = locale.At(ClosesAt > StartsAt ? date.AddDays(-1) : date, ClosesAt);

        // A close in the hour that daylight saving skips moves on, perhaps past the start.
        closes = closes < starts ? closes : starts;
        return new(date, closes.AddHours(-OpensHoursBefore), closes, starts);
    }

    /// <summary>The rounds whose travel has not begun, soonest first. Without a last date there is no end.</summary>
    public IEnumerable<Occurrence> After(DateTimeOffset now, Locale locale)
    {
        var yesterday = locale.DateOf(now).AddDays(-1);
        for (var date = FirstDate > yesterday ? FirstDate.Value : yesterday; !(date > LastDate); date = date.AddDays(1))
        {
            if (Includes(date) && On(date, locale) is var occurrence && occurrence.StartsAt > now)
            {
                yield return occurrence;
            }
        }
    }

    /// <summary>The rounds that should be taking bids.</summary>
    public IEnumerable<Occurrence> OpenAt(DateTimeOffset now, Locale locale) =>
        After(now, locale).TakeWhile(round => round.OpensAt <= now).Where(round => now < round.ClosesAt);
}
