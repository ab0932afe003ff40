using Dta.Core.Market;

namespace Dta;

/// <summary>Who won, what they pay, and the traffic that follows.</summary>
public sealed class AllocationResult
{
    /// <summary>Equilibria are not exact, so totals that differ by less than this part count as the same.</summary>
    private const double NoticeablePart = 0.001;

    private readonly BidRound round;

    internal AllocationResult(
        BidRound round, SearchState search, RunResult traffic, RunResult? noMarket, RunResult? optimum, double seconds)
    {
        (this.round, NoMarket, Optimum) = (round, noMarket, optimum);
        var pools = Core.Market.Outcomes.pools(round.Core, search.Best);
        Outcomes = AllocationTables.Outcomes(round, search.Best, pools);
        Permits = AllocationTables.Permits(round.Market, pools);
        Winners = Outcomes.Count(outcome => outcome.Won);
        RevenueCents = search.Best.RevenueCents;
        Objective = search.Best.Objective;
        RelativeGap = search.Best.Traffic.RelativeGap;
        ObjectiveByGeneration = [.. search.History];
        var summary = traffic.Summary;
        WorseThanNoMarket = noMarket?.Summary is { } free
            && (summary.TotalTravelTimeHours > free.TotalTravelTimeHours * (1 + NoticeablePart)
                || summary.UnfinishedTrips > free.UnfinishedTrips + (NoticeablePart * free.Trips));
        Traffic = traffic.With(
            summary with
            {
                Seconds = seconds,
                Revenue = Revenue,
                Objective = Objective,
                Bidders = Outcomes.Count,
                Winners = Winners,
                Comparison = NoMarketHours is { } hours
                    ? new MarketComparison(hours, LowerBoundHours, WorseThanNoMarket)
                    : null,
                Allocation = this,
            },
            ("allocation.csv", path => SafeFile.Write(path, file => AllocationTables.WriteOutcomes(Outcomes, file))),
            ("permits.csv", path => AllocationTables.WritePermits(Permits, path)));
    }

    /// <summary>False if a time limit or a cancellation cut the search short.</summary>
    public bool Finished => !Traffic.Summary.StoppedEarly;

    /// <summary>The options that it was made with.</summary>
    public AllocationOptions Options => round.Options;

    /// <summary>One for each traveler, in ordinal order of their names.</summary>
    public IReadOnlyList<TravelerOutcome> Outcomes { get; }

    /// <summary>The travelers who won.</summary>
    public int Winners { get; }

    /// <summary>The sum of the charges.</summary>
    public long RevenueCents { get; }

    /// <summary>The sum of the charges, in currency units.</summary>
    public decimal Revenue => Money.Of(RevenueCents);

    /// <summary>Weighted cost of travel time less weighted revenue, in currency units. Lower is better.</summary>
    public double Objective { get; }

    /// <summary>How far those without a permit are from equilibrium, against the best that is open to them.</summary>
    public double RelativeGap { get; }

    /// <summary>Total travel time with the market.</summary>
    public double TotalTravelTimeHours => Traffic.Summary.TotalTravelTimeHours;

    /// <summary>Total travel time in user equilibrium with every road free; null without the comparison.</summary>
    public double? NoMarketHours => NoMarket?.Summary.TotalTravelTimeHours;

    /// <summary>A proven lower bound on any total travel time; null without the comparison.</summary>
    public double? LowerBoundHours => Optimum?.Summary.LowerBoundHours;

    /// <summary>Whether the market adds over 0.1% to travel time, or leaves more trips unfinished.</summary>
    public bool WorseThanNoMarket { get; }

    /// <summary>What the market does to traffic, in plain words.</summary>
    public string Verdict
    {
        get
        {
            var market = ResultWording.Hours(TotalTravelTimeHours);
            if (NoMarket?.Summary is not { } free)
            {
                return $"With the market, travel takes {market}.";
            }

            var change = free.TotalTravelTimeHours > 0 ? (TotalTravelTimeHours / free.TotalTravelTimeHours) - 1 : 0;
            var figures = $"{market} against {ResultWording.Hours(free.TotalTravelTimeHours)}";
            var unfinished = $"{Traffic.Summary.UnfinishedTrips:N0} trips unfinished against {free.UnfinishedTrips:N0}";
            return change switch
            {
                > NoticeablePart => $"The market makes traffic worse than no market: {figures}, +{change * 100:0.0}%.",
                _ when WorseThanNoMarket => $"The market makes traffic worse than no market: {unfinished}.",
                < -NoticeablePart => $"The market makes traffic better than no market: {figures}, {change * 100:0.0}%.",
                _ => $"The market leaves traffic about as it is with no market: {figures}.",
            };
        }
    }

    /// <summary>By bottleneck, then window.</summary>
    public IReadOnlyList<PermitUse> Permits { get; }

    /// <summary>
    /// The best objective at the start and after each generation. For the genetic method these are estimates.
    /// </summary>
    public IReadOnlyList<double> ObjectiveByGeneration { get; }

    /// <summary>The flows with the market, on the scenario in which the bidders have taken their place.</summary>
    public RunResult Traffic { get; }

    internal RunResult? NoMarket { get; }

    internal RunResult? Optimum { get; }

    /// <summary>Every amount that was offered, and whether it won.</summary>
    internal IEnumerable<(string Via, decimal Amount, bool Won)> Amounts
    {
        get
        {
            var won = Outcomes.ToDictionary(outcome => outcome.Traveler, outcome => outcome.Via);
            return from bid in round.Core.Bids
                   let via = round.Market.ViaOf(round.Core.Slots[bid.Slot].Offer)
                   select (via, Money.Of(bid.Cents), won[round.Travelers[bid.Bidder]] == via);
        }
    }

    /// <summary>Writes the result folder, with allocation.csv and permits.csv.</summary>
    /// <exception cref="InputException">The folder cannot be written, or other files are in the way.</exception>
    public void Save(string folder, bool summaryOnly = false) => Traffic.Save(folder, summaryOnly);

    /// <summary>The result in plain words.</summary>
    public override string ToString() => string.Join('\n', Lines().Prepend(Traffic.ToString()));

    internal void WriteAllocation(TextWriter writer) =>
        BidFile.WriteAsText(writer, stream => AllocationTables.WriteOutcomes(Outcomes, stream));

    /// <summary>What there is to say beyond the traffic's own summary.</summary>
    internal IEnumerable<string> Lines()
    {
        yield return $"Winners: {Winners:N0} of {Outcomes.Count:N0} travelers. "
            + $"Revenue: {Revenue:N2}. Objective: {Objective:N2}.";
        foreach (var neck in Permits.GroupBy(use => use.Bottleneck))
        {
            var lowest = neck.Min(use => use.LowestWinningCents) is { } cents ? $", from {Money.Of(cents):N2}" : "";
            var (sold, released) = (neck.Sum(use => use.Sold), neck.Sum(use => use.Released));
            yield return $"  {neck.Key}: {sold:N0} permits sold{lowest}; {released:N0} used free of charge; "
                + $"sold out in {neck.Count(use => use.Sold == use.Capacity)} of {neck.Count()} windows.";
        }

        yield return $"Relative gap of those without a permit: {ResultWording.Percent(RelativeGap)}.";
        yield return Verdict;
        if (LowerBoundHours is { } bound)
        {
            yield return $"No routing at all can take less than {ResultWording.Hours(bound)}.";
        }
        else if (Options.Compare)
        {
            yield return "The optimum's bound was not worked out, for lack of time or memory.";
        }
    }
}
