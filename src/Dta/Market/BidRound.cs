using System.Security.Cryptography;
using Dta.Core.Market;
using Dta.Tables;

namespace Dta;

/// <summary>
/// Checked bids and options, in the one order that makes a result independent of the order they came in.
/// </summary>
internal sealed class BidRound
{
    public BidRound(PermitMarket market, IEnumerable<Bid> bids, AllocationOptions options)
    {
        (Market, Options) = (market, options);
        var faults = new FaultList();
        options.Check(faults);
        var bidders = Resolve(market, bids, faults)
            .OrderBy(each => each.Value.Step).ThenBy(each => each.Value.Trip)
            .ThenBy(each => each.Key, StringComparer.Ordinal)
            .ToArray();
        faults.ThrowIfAny();
        Travelers = [.. bidders.Select(each => each.Key)];
        Core = RoundModule.create(
            market.Setup,
            new Rules(options.Unsold == UnsoldPermits.Release, options.TimeWeight, options.RevenueWeight),
            [.. bidders.Select(each => each.Value)]);
        Scenario = bidders.Length == 0 ? market.Scenario : WithBiddersSeated();
    }

    public PermitMarket Market { get; }

    public AllocationOptions Options { get; }

    public Round Core { get; }

    /// <summary>By bidder of the core's round.</summary>
    public string[] Travelers { get; }

    /// <summary>The scenario after the bidders took their place in the demand.</summary>
    public Scenario Scenario { get; }

    /// <summary>A hash of all that the search depends on.</summary>
    public byte[] Identity()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Market.Scenario.ToJson());
        double[] settings =
        [
            (int)Options.Method, (int)Options.Unsold, Options.TimeWeight, Options.RevenueWeight, Options.Seed,
            Options.Population, Options.Generations, Options.Crossover, Options.Mutation,
        ];
        Array.ForEach(settings, writer.Write);
        foreach (var bid in Core.Bids)
        {
            writer.Write(Travelers[bid.Bidder]);
            writer.Write(Core.Slots[bid.Slot].Offer);
            writer.Write(Core.Slots[bid.Slot].Step);
            writer.Write(bid.Cents);
        }

        return SHA256.HashData(stream.ToArray());
    }

    private static Dictionary<string, Bidder> Resolve(PermitMarket market, IEnumerable<Bid> bids, FaultList faults)
    {
        var bidders = new Dictionary<string, Bidder>(StringComparer.Ordinal);
        var found = new List<InputFault>();
        var amounts = 0;
        foreach (var (index, bid) in bids.Index())
        {
            if (market.Resolve(bid, found) is { } bidder && !bidders.TryAdd(bid.Traveler, bidder))
            {
                found.Add(
                    new(
                        "traveler",
                        $"{TableReader.Quote(bid.Traveler)} has another bid.",
                        "Put a traveler's offers in one bid."));
            }

            found.ForEach(fault => faults.Add($"bids[{index}].{fault.Place}", fault.Problem, fault.Remedy));
            found.Clear();
            amounts += Math.Max(1, bid.Offers?.Count ?? 0);
            if (amounts > PermitMarket.MostBids)
            {
                throw new InputException(
                    "bids",
                    $"There are more than {PermitMarket.MostBids:N0}.",
                    "Split the period into several rounds.");
            }
        }

        return bidders;
    }

    private Scenario WithBiddersSeated()
    {
        var original = Market.Scenario;
        var builder = new ScenarioBuilder(original.Name, original.StepSeconds, original.Steps)
            .Add(original.Cells).Add(original.Connectors).Add(original.Initial).Market(original.Market);
        foreach (var (trip, rates) in Market.Setup.Trips.Zip(Core.Demand))
        {
            var (origin, destination) = Market.EndsOf(trip);
            for (int start = 0, end = 1; end <= rates.Length; end++)
            {
                if (end == rates.Length || rates[end] != rates[start])
                {
                    // A pair without demand stays, so that the same bids are valid on the scenario as it was run.
                    if (rates[start] > 0 || end - start == rates.Length)
                    {
                        builder.Demand(origin, destination, rates[start], start, end);
                    }

                    start = end;
                }
            }
        }

        return builder.Build();
    }
}
