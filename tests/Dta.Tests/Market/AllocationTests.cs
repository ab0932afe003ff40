using static Dta.Tests.SmallMarkets;

namespace Dta.Tests;

public sealed class AllocationTests
{
    private static readonly AllocationOptions Quick = new() { Compare = false, Population = 20, Generations = 12 };

    [Theory]
    [InlineData(AllocationMethod.Auto)]
    [InlineData(AllocationMethod.Genetic)]
    [InlineData(AllocationMethod.HighestBid)]
    public void Two_permits_go_to_the_two_highest_bids(AllocationMethod method)
    {
        var result = Bridge(permits: 2).Allocate(
            [ForBridge("c", 2, 2.75m), ForBridge("a", 0, 3.10m), ForBridge("b", 1, 0.40m)],
            Quick with { Method = method, Compare = true });

        // Two trips of 2 minutes and two of 5, against four of 2 with no market.
        Assert.Equal(14 / 60.0, result.TotalTravelTimeHours, 6);
        Assert.Equal(14 - 5.85, result.Objective, 5);
        Assert.Equal(8 / 60.0, result.NoMarketHours!.Value, 6);
        Assert.Equal(8 / 60.0, result.LowerBoundHours!.Value, 3);
        Assert.StartsWith("The market makes traffic worse than no market", result.Verdict);
        Assert.Equal(
            [("a", 310, 120, null), ("b", 0, 300, LossReason.Outbid), ("c", 275, 120, null)],
            result.Outcomes.Select(each => (each.Traveler, each.ChargeCents, each.ExpectedSeconds, each.Reason)));
        Assert.Equal(new PermitUse("bridge", 0, 0, 30, 2, 2, 0, 275), result.Permits.Single());
    }

    [Theory]
    [InlineData(UnsoldPermits.Release, 3 * 2 + 5, 2)]
    [InlineData(UnsoldPermits.Closed, 2 + 3 * 5, 0)]
    public void Unsold_permits_are_released_or_lapse(UnsoldPermits unsold, double minutes, double released)
    {
        var result = Bridge(permits: 3).Allocate([ForBridge("a", 0, 1)], Quick with { Unsold = unsold });
        Assert.Equal(minutes, 60 * result.TotalTravelTimeHours, 4);
        Assert.Equal(released, result.Permits.Single().Released, 6);
    }

    [Fact]
    public void A_permit_counts_in_the_window_of_its_departure()
    {
        Bid[] bids = [ForBridge("a", 0, 3), ForBridge("b", 1, 2), ForBridge("c", 2, 1)];
        var result = Bridge(permits: 1, windowSteps: 2).Allocate(bids, Quick);
        Assert.Equal([true, false, true], result.Outcomes.Select(outcome => outcome.Won));
    }

    [Fact]
    public void Auto_turns_down_a_bid_that_is_less_than_the_delay_it_causes()
    {
        // Eight leave at once. The nth over the bridge takes n + 1 minutes, and the way round 5: the fifth adds 1
        // and pays 1.50, and the sixth would add 2.
        Bid[] bids = [.. Enumerable.Range(0, 8).Select(index => ForBridge($"t{index}", 0, 1.54m - (index / 100m)))];
        var result = Bridge(permits: 8).Allocate(bids, Quick with { Unsold = UnsoldPermits.Closed });
        Assert.Equal(
            [true, true, true, true, true, false, false, false], result.Outcomes.Select(outcome => outcome.Won));
        Assert.Equal(2 + 3 + 4 + 5 + 6 + (3 * 5) - 7.60, result.Objective, 5);
        Assert.Equal(LossReason.Congestion, result.Outcomes[^1].Reason);
        Assert.Equal(8, result.Traffic.Summary.Trips, 9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Every_method_in_which_winners_pay_their_bid_keeps_its_rules(int seed)
    {
        var market = TwoBridges(seed);
        var bids = market.SimulateBids(new() { Seed = seed, Share = 0.9, HighestAmount = 1 });
        var byName = bids.ToDictionary(bid => bid.Traveler);
        var objectives = new Dictionary<AllocationMethod, double>();
        foreach (var method in Enum.GetValues<AllocationMethod>().Except([AllocationMethod.Clearing]))
        {
            var options = Quick with { Method = method, Seed = seed, Unsold = (UnsoldPermits)(seed / 3), Threads = 2 };
            var result = market.Allocate(bids, options);
            var winners = result.Outcomes.Where(outcome => outcome.Won).ToList();
            Assert.Equal(
                byName.Keys.Order(StringComparer.Ordinal), result.Outcomes.Select(outcome => outcome.Traveler));
            Assert.Equal(
                winners.Sum(won => byName[won.Traveler].Offers.Single(offer => offer.Via == won.Via).Amount),
                result.Revenue);
            Assert.Equal(result.Revenue, result.Outcomes.Sum(outcome => outcome.Charge));
            Assert.Equal(
                market.Scenario.Trips,
                result.Traffic.Summary.CompletedTrips + result.Traffic.Summary.UnfinishedTrips,
                1e-4);
            Assert.Equal((15 * result.TotalTravelTimeHours) - (double)result.Revenue, result.Objective, 1e-4);
            Assert.All(result.Permits, use =>
            {
                Assert.Equal(
                    winners.Count(won => won.Route.Contains(use.Bottleneck) && won.DepartureStep / 6 == use.Window),
                    use.Sold);
                Assert.InRange(use.Sold + use.Released, 0, use.Capacity + 1e-9);
            });
            var throughY = result.Traffic.Flows().Where(flow => flow.To == "y").Sum(flow => flow.Vehicles);
            Assert.InRange(
                throughY - result.Permits.Where(use => use.Bottleneck == "y").Sum(use => use.Sold + use.Released),
                -1e-6,
                (seed % 2) + 1e-6);

            var shuffled = market.Allocate(
                bids.Reverse().Select(bid => bid with { Offers = [.. bid.Offers.Reverse()] }),
                options with { Threads = 1 });
            AssertSame(result, shuffled);
            objectives[method] = result.Objective;
            if (method != AllocationMethod.Genetic)
            {
                AssertFair(bids, result);
            }
        }

        Assert.Equal(objectives.Values.Min(), objectives[AllocationMethod.Auto]);
    }

    [Theory]
    [InlineData(AllocationMethod.Auto)]
    [InlineData(AllocationMethod.Genetic)]
    public void A_cancelled_search_resumes_to_the_result_of_an_unbroken_one(AllocationMethod method)
    {
        var market = TwoBridges(5);
        var (bids, options) = (
            market.SimulateBids(),
            Quick with { Method = method, Generations = 25, CheckpointInterval = TimeSpan.Zero });
        var saved = new List<byte[]>();
        using var cancellation = new CancellationTokenSource();
        void Save(byte[] bytes)
        {
            saved.Add(bytes);
            if (saved.Count == 21)
            {
                cancellation.Cancel();
            }
        }

        Assert.False(market.Allocate(bids, options with { SaveCheckpoint = Save }, null, cancellation.Token).Finished);
        var unbroken = market.Allocate(bids, options);
        Assert.True(unbroken.Finished);
        AssertSame(unbroken, market.Allocate(bids, options with { Checkpoint = saved[5] }));
        AssertSame(unbroken, market.Allocate(bids, options with { Checkpoint = saved[^1] }));
        Assert.Throws<InputException>(() => market.Allocate(bids.Skip(1), options with { Checkpoint = saved[5] }));
        Assert.Throws<InputException>(() => market.Allocate(bids, options with { Checkpoint = saved[5], Seed = 2 }));
        Assert.Throws<InputException>(() => market.Allocate(bids, options with { Checkpoint = saved[5][..^1] }));
    }

    /// <summary>Version 0.1 wrote the file after generation 5 of this run.</summary>
    [Fact]
    public void A_checkpoint_of_the_first_release_resumes()
    {
        var file = File.ReadAllBytes(
            Path.Combine(Repository.Root, "tests", "Dta.Tests", "Market", "FirstRelease", "genetic.checkpoint"));
        var market = PermitMarket.Of(Scenario.BuiltIn("two-routes"));
        var bids = Enumerable.Range(0, 24)
            .Select(i => new Bid($"t{i}", "in", "out", i, [new("short", 0.5m + (7 * i % 11 * 0.3m))])).ToArray();
        var options = Quick with { Method = AllocationMethod.Genetic, Population = 8 };

        var resumed = market.Allocate(bids, options with { Checkpoint = file });

        Assert.Equal(5, resumed.Traffic.Iterations[0].Iteration);
        AssertSame(market.Allocate(bids, options), resumed);
        file[40] ^= 1;
        Assert.Throws<InputException>(() => market.Allocate(bids, options with { Checkpoint = file }));
    }

    [Fact]
    public void Batches_that_are_split_and_evaluated_elsewhere_give_the_same_result()
    {
        var market = TwoBridges(6);
        var parts = 0;
        double[] InParts(EvaluationBatch batch) =>
        [
            .. batch.Candidates.Chunk(5).SelectMany(some =>
            {
                parts++;
                return (batch with { Model = [.. batch.Model], Candidates = some }).Evaluate();
            }),
        ];

        AssertSame(
            market.Allocate(market.SimulateBids(), Quick),
            market.Allocate(market.SimulateBids(), Quick with { Evaluator = InParts }));
        Assert.InRange(parts, 12, int.MaxValue);
    }

    [Fact]
    public void A_hundred_thousand_bids_are_allocated()
    {
        var market = Bridge(permits: 30, vehiclesPerStep: 25_000);
        var bids = market.SimulateBids();
        var result = market.Allocate(bids, Quick with { Generations = 2 });
        Assert.Equal(100_000, result.Outcomes.Count);
        Assert.InRange(result.Winners, 1, 30);
        AssertFair(bids, result);
    }

    [Fact]
    public void A_market_is_proposed_where_the_optimum_prices_the_road()
    {
        var proposal = MarketProposal.For(Scenario.BuiltIn("two-routes").ToBuilder().Market(null).Build());
        var neck = proposal.Scenario.Market!.Bottlenecks.Single();
        Assert.Equal(["short1", "short2", "short3", "neck"], neck.Cells);

        // The neck passes 2 a step, for the 40 steps of demand and the few that its queue is worth.
        Assert.InRange(neck.Capacity, 80, 100);
        Assert.Contains(
            "no price on any road",
            Assert.Throws<InputException>(() => MarketProposal.For(Scenario.BuiltIn("corridor"))).Message);
    }

    [Fact]
    public void A_proposed_market_has_the_scenarios_value_of_time_unless_another_is_given()
    {
        var scenario = Bridge(1, vehiclesPerStep: 3).Scenario;
        static (double Market, double Tolls) Proposed(Scenario scenario, ProposalOptions options)
        {
            var proposed = MarketProposal.For(scenario, options).Scenario;
            return (proposed.Market!.ValueOfTimePerHour, proposed.ValueOfTimePerHour);
        }

        Assert.Equal((60, 60), Proposed(scenario, new()));
        Assert.Equal((40, 40), Proposed(scenario.ToBuilder().Market(null).ValueOfTime(40).Build(), new()));
        var tolled = scenario.ToBuilder().ValueOfTime(40).Toll("bridge", 0.1, 0, 30).Build();
        Assert.Equal((20, 20), Proposed(tolled, new() { ValueOfTimePerHour = 20 }));
    }

    internal static void AssertFair(IEnumerable<Bid> bids, AllocationResult result)
    {
        var losers = result.Outcomes.Where(outcome => !outcome.Won).Select(outcome => outcome.Traveler).ToHashSet();
        var lost = (from bid in bids where losers.Contains(bid.Traveler) from offer in bid.Offers select (bid, offer))
            .ToLookup(
                each => (each.bid.Origin, each.bid.Destination, each.bid.DepartureStep, each.offer.Via),
                each => each.offer.Amount);
        Assert.DoesNotContain(
            result.Outcomes,
            won => lost[(won.Origin, won.Destination, won.DepartureStep, won.Via)].Any(amount => amount > won.Charge));
    }

    private static void AssertSame(AllocationResult expected, AllocationResult actual)
    {
        Assert.Equal(
            expected.Outcomes.Select(each => (each.Traveler, each.Via)),
            actual.Outcomes.Select(each => (each.Traveler, each.Via)));
        Assert.Equal(expected.ObjectiveByGeneration, actual.ObjectiveByGeneration);
        Assert.Equal(expected.Objective, actual.Objective);
    }
}
