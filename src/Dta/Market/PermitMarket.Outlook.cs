using Dta.Core.Equilibrium;
using Dta.Core.Market;

namespace Dta;

/// <summary>What a market is forecast to save if nobody bids, and its permits go to those who use its roads.</summary>
/// <param name="NoMarketHours">Total travel time in user equilibrium with every road free.</param>
/// <param name="MarketHours">Total travel time with the market.</param>
/// <param name="ShiftedHours">How long those who have no free route wait for a permit, in all.</param>
public sealed record MarketForecast(double NoMarketHours, double MarketHours, double ShiftedHours)
{
    /// <summary>Travel time saved, less the waits. It is negative for a market that does harm.</summary>
    public double SavedHours => NoMarketHours - MarketHours - ShiftedHours;

    /// <summary>Whether the saving is more than 0.1% of the travel time.</summary>
    public bool Helps => SavedHours > Guard.NoticeablePart * NoMarketHours;

    /// <summary>The forecast in plain words.</summary>
    public string Verdict =>
        (Helps ? $"The market is forecast to save {Amount}"
            : -SavedHours > Guard.NoticeablePart * NoMarketHours ? $"The market is forecast to add {Amount}"
            : "With everyone leaving when they do today, no time is forecast to be saved")
        + $": {Rough(MarketHours + ShiftedHours)} against {Rough(NoMarketHours)} with no market."
        + (ShiftedHours > 0 ? $" Of that, {Rough(ShiftedHours)} are waits for a permit." : "");

    private string Amount =>
        $"{Rough(Math.Abs(SavedHours))}, or {100 * Math.Abs(SavedHours) / NoMarketHours:0.0}%";

    /// <summary>A forecast is good to about three digits.</summary>
    private static string Rough(double hours) => hours switch
    {
        >= 100 => $"{hours:N0} h",
        >= 10 => $"{hours:N1} h",
        _ => $"{hours:N2} h",
    };
}

/// <summary>One priced route by window. A price is null where the route takes no permit.</summary>
internal sealed record RouteOutlook(string Via, double[] MinutesSaved, decimal?[] Price);

// What can be said of a round before it opens.
public sealed partial class PermitMarket
{
    private decimal[][]? forecastPrices;

    /// <summary>By bottleneck, then window: the prices if all who save time bid by their value of time.</summary>
    internal decimal[][] ForecastPrices => forecastPrices ??= ClearSimulatedBids();

    /// <summary>What a minute of travel, of leaving early and of leaving late cost at the market's rate.</summary>
    internal (decimal Travel, decimal Early, decimal Late) UsualCostsPerMinute
    {
        get
        {
            decimal Cost(double ratio) => Math.Round(CostPerMinute(ratio * Setup.ValueOfTimePerHour / 60), 2);
            return (Cost(1), Cost(SimulatedBids.EarlyRatio), Cost(SimulatedBids.LateRatio));
        }
    }

    /// <summary>What this market is forecast to save against none. It solves two equilibria.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public MarketForecast Forecast(CancellationToken cancellation = default)
    {
        var driver = new Driver(Scenario, new EquilibriumOptions(), null, cancellation);
        var expected = Expected(driver);
        var noMarket = Appraise.equilibrium(driver, Scenario.Core, GroupModule.everyone(Scenario.Core, []));
        cancellation.ThrowIfCancellationRequested();
        return new(
            Scenario.Hours(noMarket.Best.VehicleSteps),
            Scenario.Hours(expected.Traffic.VehicleSteps),
            Scenario.Hours(expected.Waits.VehicleSteps));
    }

    /// <summary>A trip's priced routes, given the price of each bottleneck and window.</summary>
    internal RouteOutlook[] Outlook(string? origin, string? destination, Func<int, int, decimal> price)
    {
        var trip = FindTrip(origin!, destination!);
        if (trip < 0)
        {
            throw new InputException([UnknownPair(origin, destination)]);
        }

        var (expected, demand) = (Expected(), Setup.Trips[trip].Demand);
        var windows = Enumerable.Range(0, Scenario.Steps).Chunk(WindowSteps).ToArray();
        double MinutesSaved(int offer, int[] steps) => Math.Round(
            steps.Sum(step => demand[step]) is > 0 and var total
                ? steps.Sum(step => demand[step] * expected.SecondsSaved(offer, step)) / total / 60
                : steps.Average(step => expected.SecondsSaved(offer, step)) / 60,
            2) + 0.0;
        decimal? Price(int offer, int[] steps) => Setup.PoolsOf(offer, steps[0]) is [_, ..] pools
            ? Math.Round(pools.Sum(pool => price(pool % Bottlenecks.Count, pool / Bottlenecks.Count)), 2)
            : null;

        return
        [
            .. Setup.Trips[trip].Offers.Select(offer => new RouteOutlook(
                vias[offer],
                [.. windows.Select(steps => MinutesSaved(offer, steps))],
                [.. windows.Select(steps => Price(offer, steps))])),
        ];
    }

    private decimal[][] ClearSimulatedBids()
    {
        var expected = Expected();
        var count = (int)Math.Min(MostTravelers, Math.Round(SimulatedBids.interestedInTime(expected)));
        var cents = SimulatedBids.clear(expected, count).PriceCents;
        return
        [
            .. Bottlenecks.Select((_, neck) => Enumerable.Range(0, WindowCount)
                .Select(window => Money.Of(cents[Setup.Pool(neck, window * WindowSteps)])).ToArray()),
        ];
    }
}
