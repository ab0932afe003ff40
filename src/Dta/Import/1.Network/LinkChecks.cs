namespace Dta.Import;

/// <summary>
/// What both formats must decide about links: whether capacity is per lane, and whether figures are physical.
/// </summary>
internal static class LinkChecks
{
    /// <summary>The largest number that a link or trip table may hold; sums and products of such stay finite.</summary>
    public const double Largest = 1e12;

    /// <summary>No lane carries more vehicles per hour than this.</summary>
    public const double MostPerLane = 2600;

    /// <summary>The vehicles per hour of a lane whose capacity is not stated.</summary>
    public const double LaneCapacity = 1800;

    private const double LeastCapacity = 10;
    private const double SlowestKmh = 2;
    private const double FastestKmh = 200;
    private const double LongestSeconds = 4 * 3600;

    public static bool IsPerLane(ImportJob job, IEnumerable<(double Capacity, double Lanes)> streets)
    {
        if (job.Options.CapacityPerLane is { } stated)
        {
            return stated;
        }

        var wide = streets.Where(street => street.Lanes > 1).ToArray();
        var beyondOneLane = wide.Count(street => street.Capacity > MostPerLane);
        if (beyondOneLane * 3 > wide.Length)
        {
            job.Notes.Warn(
                $"Capacities were read as per link, not per lane: {beyondOneLane:N0} of {wide.Length:N0} links with "
                + $"several lanes exceed {MostPerLane:N0} vehicles an hour. "
                + $"{Spelled.CapacityPerLane.Set("lane", "true")} overrides this.");
            return false;
        }

        if (wide.Length > 0)
        {
            job.Notes.Assume(
                $"Capacities are vehicles per hour and lane, as they fit one lane ({Spelled.CapacityPerLane}).");
        }

        return true;
    }

    public static void WarnOfUnphysical(ImportJob job, RoadNetwork network)
    {
        var checkUnits = $"Check them, and {Spelled.TimeUnit}, {Spelled.LengthUnit} and {Spelled.SpeedUnit}.";
        foreach (var link in network.Links.Where(link => !link.IsConnector))
        {
            if (link.Capacity < LeastCapacity)
            {
                job.Notes.Tally(
                    $"Links that carry under {LeastCapacity} vehicles an hour, which no road does",
                    $"{link.Id}: {link.Capacity:0.###}",
                    "Capacities must be vehicles per hour.");
            }

            if (link.Capacity / link.Lanes > 2 * MostPerLane || link.Capacity > 40 * MostPerLane)
            {
                job.Notes.Tally(
                    "Links with more capacity than their lanes can have",
                    $"{link.Id}: {link.Capacity:N0} an hour",
                    $"Check that capacities are hourly, and {Spelled.CapacityPerLane}.");
            }

            if (link is { Meters: > 0, Seconds: > 0 }
                && link.Meters / link.Seconds * 3.6 is var kmh and (< SlowestKmh or > FastestKmh))
            {
                job.Notes.Tally(
                    $"Links with a free-flow speed outside {SlowestKmh} to {FastestKmh} km/h",
                    $"{link.Id}: {kmh:0.#} km/h", checkUnits);
            }

            if (link.Seconds > LongestSeconds)
            {
                job.Notes.Tally(
                    "Links that take over four hours", $"{link.Id}: {link.Seconds / 3600:0.#} h", checkUnits);
            }

            if (link.Seconds == 0)
            {
                job.Notes.Tally("Links that take no time and are not zone connectors", link.Id);
            }
        }
    }

    public static ImportCounts WithTimes(this ImportCounts counts, IReadOnlyCollection<double> seconds) =>
        seconds.Count == 0 ? counts : counts with
        {
            ShortestLinkSeconds = seconds.Min(),
            MedianLinkSeconds = seconds.Median(),
            LongestLinkSeconds = seconds.Max(),
        };
}
