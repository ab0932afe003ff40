using Dta.Core.Market;

namespace Dta;

// Simulated travelers.
public sealed partial class PermitMarket
{
    private int MostTravelers => MostBids / Setup.Trips.Select(trip => trip.Offers.Length).Append(1).Max();

    /// <summary>Simulated bids, spread over the OD pairs and steps like the demand that has a reason to bid.</summary>
    /// <exception cref="InputException">
    /// An option is at fault, or bids are asked for where no trip has a reason to bid.
    /// </exception>
    public IReadOnlyList<Bid> SimulateBids(SimulatedBidOptions? options = null)
    {
        options ??= new SimulatedBidOptions();
        var count = CountOf(options);
        var drawn = options.Values == SimulatedValues.Time
            ? SimulatedBids.byValueOfTime(Expected(), options.Seed, count)
                .Select(each => (Bidder: each.Item1, ValuePerMinute: each.Item2 * 60 / 100))
            : SimulatedBids.uniform(Setup, options.Seed, count, (long)(options.HighestAmount * 100))
                .Select(bidder => (Bidder: bidder, ValuePerMinute: Setup.ValueOfTimePerHour / 60));
        var reach = (int)Math.Min(Scenario.Steps, Math.Round(options.FlexibleMinutes * 60 / Scenario.StepSeconds, 6));
        Bid Named((Bidder Bidder, double ValuePerMinute) each, int index) =>
            ToBid($"{options.NamePrefix}{index + 1}", each.Bidder) with
            {
                Flexibility = reach == 0 ? null : new(
                    Math.Max(0, each.Bidder.Step - reach),
                    Math.Min(Scenario.Steps - 1, each.Bidder.Step + reach),
                    CostPerMinute(SimulatedBids.EarlyRatio * each.ValuePerMinute),
                    CostPerMinute(SimulatedBids.LateRatio * each.ValuePerMinute)),
            };

        return [.. drawn.Select(Named)];
    }

    private static decimal CostPerMinute(double cost) =>
        Math.Round((decimal)Math.Min(cost, (double)LargestAmount), CostDecimals);

    private int CountOf(SimulatedBidOptions options)
    {
        var byTime = options.Values == SimulatedValues.Time;
        var interested = byTime ? SimulatedBids.interestedInTime(Expected()) : SimulatedBids.interested(Setup);
        var count = options.Count ?? Math.Round(options.Share * interested);
        var faults = new FaultList();
        if (options.Share is not (>= 0 and <= 1))
        {
            faults.Add(Spelled.Share, $"It is {options.Share}.", "Use a number from 0 to 1.");
        }
        else if (count < 0 || count > MostTravelers)
        {
            faults.Add(Spelled.Bidders, $"It comes to {count:N0} travelers.", $"Use from 0 to {MostTravelers:N0}.");
        }
        else if (count > 0 && interested == 0)
        {
            faults.Add(
                Spelled.Bidders,
                $"No trip of this scenario has a priced route {(byTime ? "that saves time" : "to bid for")}.",
                "Choose bottlenecks that its trips pass.");
        }

        if (!Enum.IsDefined(options.Values))
        {
            faults.Add(Spelled.Values, $"It is {options.Values}.", "Use uniform or time.");
        }

        if (options.FlexibleMinutes is not (>= 0 and < double.PositiveInfinity))
        {
            faults.Add(Spelled.FlexibleMinutes, $"It is {options.FlexibleMinutes}.", "Use 0 or more.");
        }

        if (AmountFault(options.HighestAmount) is var (problem, remedy))
        {
            faults.Add(Spelled.HighestAmount, problem, remedy);
        }

        faults.ThrowIfAny();
        return (int)count;
    }
}
