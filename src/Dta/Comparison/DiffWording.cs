using static Dta.ResultWording;
using static Dta.Tables.TableReader;

namespace Dta;

/// <summary>A diff in plain words, for the console and its report.</summary>
internal static class DiffWording
{
    /// <summary>Totals that agree to this part are the same but for rounding.</summary>
    private const double Same = 1e-6;

    private const int MostNamed = 3;

    public static IEnumerable<string> Figures(ResultDiff diff)
    {
        var (before, change) = (diff.BeforeHours, Math.Abs(diff.ChangeHours));
        var part = before > 0 ? $" ({change / before:0.0#%})" : "";
        var way = diff.ChangeHours > 0 ? "more" : "less";
        yield return $"Total travel time: {Hours(before)} before and {Hours(diff.AfterHours)} after, "
            + (change <= Same * before ? "the same." : $"{Hours(change)}{part} {way}.");
        foreach (var (group, verb) in new[] { (diff.Losers, "lose"), (diff.Winners, "gain") })
        {
            yield return group.Pairs is [var most, ..]
                ? $"{group.Trips:#,0.#} trips {verb} {Hours(group.Hours)}, most from {Quote(most.Origin)} to "
                    + $"{Quote(most.Destination)}: {most.MinutesBefore:N2} min before, {most.MinutesAfter:N2} after."
                : $"No trips {verb} time.";
        }
    }

    public static IEnumerable<string> Cautions(ResultDiff diff)
    {
        foreach (var (name, run, only) in diff.Sides)
        {
            if (run.Totals.UnfinishedTrips > 0)
            {
                yield return $"The run {name} leaves {run.Totals.UnfinishedTrips:#,0.###} trips unfinished, which "
                    + "flatters its times. Give it a longer horizon, unless a closure cuts them off.";
            }

            if (run.Totals.Status is not ("done" or "gap-reached"))
            {
                yield return $"The run {name} was stopped early, so a part of the change may be only that.";
            }

            if (only.Roads.Count > 0)
            {
                yield return $"Roads that only the run {name} has: {Listed(only.Roads, road => Quote(road))}.";
            }

            if (only.Trips.Count > 0)
            {
                yield return $"OD pairs that only the run {name} has: "
                    + $"{Listed(only.Trips, pair => $"{Quote(pair.Origin)} to {Quote(pair.Destination)}")}.";
            }
        }

        var (before, after) = (diff.Before, diff.After);
        if (diff.OnlyBefore.Trips.Count + diff.OnlyAfter.Trips.Count > 0
            || Math.Abs(before.Totals.Trips - after.Totals.Trips) > Same * before.Totals.Trips)
        {
            var shared = diff.Trips.Sum(pair => pair.ChangeHours);
            yield return $"The totals are of different trips: {before.Totals.Trips:#,0.#} before and "
                + $"{after.Totals.Trips:#,0.#} after. "
                + (diff.Trips.Count == 0
                    ? "The two share no OD pair."
                    : $"The OD pairs that they share {(shared < 0 ? "gain" : "lose")} {Hours(Math.Abs(shared))}.");
        }

        if (before.Scenario.StepSeconds != after.Scenario.StepSeconds)
        {
            yield return $"The steps differ, {before.Scenario.StepSeconds:0.###} s before and "
                + $"{after.Scenario.StepSeconds:0.###} s after, so a part of the change is rounding.";
        }
    }

    private static string Listed<T>(IReadOnlyList<T> items, Func<T, string> name) =>
        string.Join(", ", items.Take(MostNamed).Select(name))
        + (items.Count > MostNamed ? $" and {items.Count - MostNamed:N0} more, all in unmatched.csv" : "");
}
