using System.Data.Common;
using System.Diagnostics.Metrics;

namespace Dta.Market.Tests;

public abstract partial class StorageTests
{
    private RoundStore Rounds => new(database);

    private BidStore Bids => new(database);

    [Fact]
    public async Task A_round_reads_back_as_written_and_a_repeat_adds_nothing()
    {
        var round = await OpenRoundAsync(closesAt: Noon.AddMicroseconds(1));

        Assert.Equal(round, await Rounds.AddAsync(round with { Name = "again" }, Entry));
        Assert.Equal((Noon.AddMicroseconds(1), 0.1), (round.ClosesAt, round.StepSeconds));
        Assert.Equal([round], await Rounds.ListAsync(RoundState.Open, All));
        Assert.Empty(await Rounds.ListAsync(RoundState.Published, All));
        Assert.Single(await new AuditTrail(database).ListAsync(All));
    }

    [Fact]
    public async Task Changes_share_commits_and_each_travelers_last_one_stands()
    {
        var round = await OpenRoundAsync();
        using var metrics = new MarketMetrics();
        List<int> commits = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) => listener.EnableMeasurementEvents(instrument);
        listener.SetMeasurementEventCallback<int>((instrument, size, _, _) =>
            commits.AddRange(instrument.Meter == metrics.Meter ? [size] : []));
        listener.Start();
        await using var writer = new BidWriter(database, TimeProvider.System, metrics);
        var (random, expected) = (new Random(3), new Dictionary<string, decimal>());
        List<Task> changes = [];

        // While the round is locked, changes can only pile up.
        await database.WriteAsync(async session =>
        {
            await RoundStore.LockAsync(session, round.Id);
            for (var i = 0; i < 600; i++)
            {
                var (traveler, withdraws) = ($"t{random.Next(100)}", random.Next(4) == 0);
                changes.Add(
                    withdraws ? writer.DeleteAsync(round.Id, traveler) : writer.PutAsync(Bid(round, traveler, i)));
                _ = withdraws ? expected.Remove(traveler) : (expected[traveler] = i / 100m) > 0;
            }

            Assert.DoesNotContain(changes, change => change.IsCompleted);
        });
        await Task.WhenAll(changes);

        Assert.Equal(expected, (await Bids.ListAsync(round.Id)).ToDictionary(b => b.Traveler, b => b.Offers[0].Amount));
        Assert.Equal(expected.Count, (await Rounds.GetAsync(round.Id)).BidCount);
        Assert.Equal(600, commits.Sum());
        Assert.InRange(commits.Count, 1, 2);
    }

    [Fact]
    public async Task A_bid_that_races_the_close_is_counted_exactly_if_it_is_acknowledged()
    {
        using var metrics = new MarketMetrics();
        await using var one = new BidWriter(database, TimeProvider.System, metrics);
        await using var two = new BidWriter(database, TimeProvider.System, metrics);
        for (var trial = 0; trial < 5; trial++)
        {
            var round = await OpenRoundAsync();
            var bidders = Enumerable.Range(0, 8)
                .Select(i => BidUntilRefusedAsync(i % 2 == 0 ? one : two, round, i)).ToList();
            await Wait.UntilAsync(async () => (await Rounds.GetAsync(round.Id)).BidCount > 8);

            var closed = await Rounds.ChangeAsync(round.Id, open => RoundRules.Allocate(open, null), _ => Entry);
            var counted = (await Bids.ListAsync(round.Id)).Select(bid => bid.Traveler).ToHashSet();

            Assert.Equal(counted, (await Task.WhenAll(bidders)).SelectMany(names => names).ToHashSet());
            Assert.Equal(counted.Count, closed.BidCount);
        }
    }

    [Fact]
    public async Task Nothing_changes_after_the_closing_time_or_in_an_unknown_round()
    {
        var round = await OpenRoundAsync(closesAt: DateTimeOffset.UnixEpoch);
        using var metrics = new MarketMetrics();
        await using var writer = new BidWriter(database, TimeProvider.System, metrics);

        await AssertRefusedAsync(Refusal.Conflict, writer.PutAsync(Bid(round, "t", 1)));
        await AssertRefusedAsync(Refusal.Conflict, writer.DeleteAsync(round.Id, "t"));
        await AssertRefusedAsync(Refusal.Conflict, Bids.ReplaceSimulatedAsync(round.Id, [], Entry));
        await AssertRefusedAsync(Refusal.NotFound, writer.DeleteAsync("r0", "t"));
    }

    [Fact]
    public async Task Two_activations_cannot_both_publish()
    {
        var (round, earlier) = await ClaimedRoundAsync();
        var later = (await Rounds.ChangeAsync(round.Id, RoundRules.Claim, _ => Entry)).Fence;
        Assert.False(await Rounds.CheckpointAsync(round.Id, earlier, new StoredFile(FileStore.Checkpoint, [1])));
        Assert.True(await Rounds.CheckpointAsync(round.Id, later, new StoredFile(FileStore.Checkpoint, [2])));

        var published = await Task.WhenAll(
            Rounds.PublishAsync(round.Id, earlier, Result(100)),
            Rounds.PublishAsync(round.Id, later, Result(200)),
            Rounds.PublishAsync(round.Id, later, Result(200)));

        Assert.False(published[0]);
        Assert.Single(published, yes => yes);
        Assert.Equal(200, (await Bids.FindAsync(round.Id, "t"))!.Outcome!.ChargeCents);
        Assert.Null(await new FileStore(database).FindAsync(round.Id, FileStore.Checkpoint));
    }

    [Fact]
    public async Task A_publication_that_breaks_halfway_leaves_nothing()
    {
        var (round, fence) = await ClaimedRoundAsync();

        await Assert.ThrowsAnyAsync<DbException>(() =>
            Rounds.PublishAsync(round.Id, fence, Result(100) with { Files = [new("result", null!)] }));

        Assert.Equal(RoundState.Allocating, (await Rounds.GetAsync(round.Id)).State);
        Assert.Null((await Bids.FindAsync(round.Id, "t"))!.Outcome);
    }

    [Fact]
    public async Task A_published_round_stays_live_until_it_is_announced()
    {
        var (round, fence) = await ClaimedRoundAsync();
        await Rounds.PublishAsync(round.Id, fence, Result(100));

        await Rounds.MarkAnnouncedAsync(round);
        await Rounds.MarkAnnouncedAsync(Assert.Single(await Rounds.ListLiveAsync()));

        Assert.Empty(await Rounds.ListLiveAsync());
    }

    private static PlacedBid Bid(Round round, string traveler, int cents) =>
        new(round.Id, traveler, false, "in", "out", 0, [new("short", cents / 100m)], Noon);

    private static Publication Result(int cents) => new(
        new(Noon, cents, 0, 1),
        new Dictionary<string, Outcome> { ["t"] = new(true, "short", cents, ["in", "out"], 42.5, null) },
        [new("result", [0, 255, 49])])
    {
        WindowSteps = 10,
        Stock = [new("short", 0, 0, 10, 3)],
    };

    private static async Task<List<string>> BidUntilRefusedAsync(BidWriter writer, Round round, int bidder)
    {
        List<string> acknowledged = [];
        await AssertRefusedAsync(Refusal.Conflict, Task.Run(async () =>
        {
            for (var i = 0; i < 100_000; i++)
            {
                await writer.PutAsync(Bid(round, $"t{bidder}-{i}", 1));
                acknowledged.Add($"t{bidder}-{i}");
            }
        }));
        return acknowledged;
    }

    private async Task<Round> OpenRoundAsync(DateTimeOffset? closesAt = null)
    {
        var document = await new ScenarioStore(database).AddDocumentAsync("{}");
        return await Rounds.AddAsync(
            new(Ids.New(Ids.Round), "Monday", "s", document, 120, 0.1, RoundSettings.Default, Noon, Noon, closesAt),
            Entry);
    }

    private async Task<(Round Round, long Fence)> ClaimedRoundAsync()
    {
        var round = await OpenRoundAsync();
        await database.WriteAsync(session => BidStore.AddAsync(session, [Bid(round, "t", 275)]));
        round = await Rounds.ChangeAsync(
            round.Id, open => RoundRules.Claim(RoundRules.Allocate(open, null)), _ => Entry);
        return (round, round.Fence);
    }
}
