using System.Diagnostics;

namespace Dta.Market.Tests;

/// <summary>Two real nodes on PostgreSQL and Redis. Each test prints how long recovery took.</summary>
[Collection(TwoNodes.Name)]
public sealed class ClusterTests(TwoNodes fixture, ITestOutputHelper output)
{
    [Fact]
    public async Task A_traveler_gets_the_outcome_of_a_round_allocated_on_the_other_node()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();

        await AssertOutcomesReachBothNodesAsync(manager, travelers, round);

        Assert.Single(cluster.Nodes, node => node.Output.Contains($"Allocating round {round}"));
    }

    [Fact]
    public async Task When_a_node_dies_during_bidding_the_other_carries_on()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();
        var bidding = new Bidding(travelers, round);
        await bidding.AdvancedAsync();

        await cluster.Second.KillAsync();
        var watch = Stopwatch.StartNew();
        await bidding.AdvancedAsync(at: cluster.First);
        await bidding.AssertNoneLostAsync(cluster.First);
        foreach (var moved in travelers.Select(traveler => traveler.At(cluster.First)))
        {
            (await moved.InsistAsync("PUT", $"rounds/{round}/bid", TwoRoutes.Bid(3))).Expect(200);
        }

        output.WriteLine($"Every traveler had bid again after {watch.Elapsed.TotalSeconds:F1} s.");
        Assert.Equal(travelers.Length, (await manager.AllocateAsync(round)).Number("bidCount"));
        await manager.AssertChargedOnceAsync(round, travelers);
    }

    [Fact]
    public async Task When_the_allocating_node_dies_the_other_resumes_and_publishes_once()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();
        await BidAsync(travelers, round);
        await using var database = new PostgresDatabase(cluster.Backends.Postgres);
        await manager.StartSlowSearchAsync(round, database);
        var allocating = Assert.Single(cluster.Nodes, node => node.Output.Contains($"Allocating round {round}"));

        await allocating.KillAsync();
        var (survivor, watch) = (cluster.Other(allocating), Stopwatch.StartNew());
        await using var hub = await HubClient.ConnectAsync(travelers[0].At(survivor));
        Assert.Equal(RoundState.Allocating, (await new RoundStore(database).GetAsync(round)).State);

        Assert.NotNull((await hub.ReceivedAsync("Outcome"))["outcome"]);
        output.WriteLine($"Published after {watch.Elapsed.TotalSeconds:F1} s.");
        Assert.Contains($"Allocating round {round} with 158 bids from a checkpoint", survivor.Output);
        await manager.At(survivor).AssertChargedOnceAsync(round, travelers);
        await manager.At(survivor).AssertReproducibleAsync(round);
    }

    [Fact]
    public async Task A_frozen_node_that_wakes_up_still_allocating_cannot_publish_again_and_rejoins()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();
        await BidAsync(travelers, round);
        await using var database = new PostgresDatabase(cluster.Backends.Postgres);
        await manager.StartSlowSearchAsync(round, database);
        var frozen = Assert.Single(cluster.Nodes, node => node.Output.Contains($"Allocating round {round}"));
        var (awake, starts) = (cluster.Other(frozen), frozen.Starts);

        await frozen.SignalAsync("STOP");
        var watch = Stopwatch.StartNew();
        Reply published;
        try
        {
            published = await manager.At(awake).PublishedAsync(round);
            output.WriteLine($"Published after {watch.Elapsed.TotalSeconds:F1} s.");
        }
        finally
        {
            await frozen.SignalAsync("CONT");
        }

        await Wait.UntilAsync(() => frozen.Starts > starts);
        output.WriteLine($"Rejoined after {watch.Elapsed.TotalSeconds:F1} s.");
        Assert.Contains($"Allocating round {round}", awake.Output);
        Assert.Equal(published.Body, (await manager.At(frozen).PublishedAsync(round)).Body);
        await manager.At(frozen).AssertChargedOnceAsync(round, travelers);
    }

    [Fact]
    public async Task While_PostgreSQL_is_down_bids_get_503_and_then_service_returns()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();
        var bidding = new Bidding(travelers, round);
        await bidding.AdvancedAsync();
        await using var hub = await HubClient.ConnectAsync(travelers[0]);

        await cluster.Backends.CrashPostgresAsync();
        try
        {
            await Wait.UntilAsync(() => bidding.Unavailable >= travelers.Length);
            Assert.Equal(503, (await travelers[1].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(999))).Status);
            Assert.Equal(503, (int)(await hub.CallAsync("PlaceBid", round, TwoRoutes.Bid(999)))["problem"]!["status"]!);
            Assert.Equal(503, (await manager.GetAsync("/healthz")).Status);
            await bidding.StopAsync();
        }
        finally
        {
            await cluster.Backends.StartPostgresAsync();
        }

        var watch = Stopwatch.StartNew();
        await bidding.AssertNoneLostAsync(cluster.First);
        await AssertOutcomesReachBothNodesAsync(manager, travelers, round);
        output.WriteLine($"A round was bid in and published after {watch.Elapsed.TotalSeconds:F1} s.");
    }

    [Fact]
    public async Task When_Redis_comes_back_empty_the_cluster_forms_again_and_no_bid_is_lost()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();
        var bidding = new Bidding(travelers, round);
        await bidding.AdvancedAsync();
        await using var hub = await HubClient.ConnectAsync(travelers[0]);
        var starts = cluster.Nodes.Select(node => node.Starts).ToList();

        await cluster.Backends.StopRedisAsync();
        try
        {
            await bidding.AdvancedAsync();
        }
        finally
        {
            await cluster.Backends.StartRedisAsync();
        }

        var watch = Stopwatch.StartNew();
        await Wait.UntilAsync(() => cluster.Nodes.Zip(starts).All(node => node.First.Starts > node.Second));
        await bidding.AdvancedAsync();

        output.WriteLine($"Both nodes had rejoined and taken bids after {watch.Elapsed.TotalSeconds:F1} s.");
        await bidding.AssertNoneLostAsync(cluster.Second);
        Assert.Equal("open", (string)(await hub.CaughtUpAsync(round))["round"]!["state"]!);
        await AssertOutcomesReachBothNodesAsync(manager, travelers, round);
    }

    [Fact]
    public async Task When_Redis_comes_back_with_an_older_snapshot_the_node_that_it_still_lists_rejoins_too()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();
        await cluster.Backends.SnapshotRedisAsync();
        await cluster.Second.KillAsync();
        await cluster.Second.StartAsync();
        await BidAsync(travelers, round);
        var starts = cluster.Nodes.Select(node => node.Starts).ToList();

        await cluster.Backends.StopRedisAsync();
        await cluster.Backends.StartRedisAsync();
        cluster.Backends.DropRedisSnapshot();

        await Wait.UntilAsync(() => cluster.Nodes.Zip(starts).All(node => node.First.Starts > node.Second));
        Assert.Contains("older membership table", cluster.First.Output);
        await AssertOutcomesReachBothNodesAsync(manager, travelers, round);
    }

    [Fact]
    public async Task A_backup_taken_during_bidding_restores_to_a_working_service()
    {
        var (cluster, manager, travelers, round) = await OpenAsync();
        using var folder = new ScratchFolder();
        var bidding = new Bidding(travelers, round);
        await bidding.AdvancedAsync();
        var before = bidding.AcknowledgedCents;

        var backup = await Programs.RunServerAsync(
            "backup", folder["backup.db"], "--ConnectionStrings:Postgres", cluster.Backends.Postgres);
        await bidding.StopAsync();
        var restore = await Programs.RunServerAsync("restore", folder["backup.db"], "--DataDirectory", folder["data"]);
        var postgres = await cluster.Backends.NewDatabaseAsync();
        var move = await Programs.RunServerAsync(
            "move-to-postgres", "--DataDirectory", folder["data"], "--ConnectionStrings:Postgres", postgres);

        Assert.All([backup, restore, move], run => Assert.True(run.ExitCode == 0, run.Error));
        await using var restored = new ServerProcess("--ConnectionStrings:Postgres", postgres);
        await restored.StartAsync();
        foreach (var (i, traveler) in travelers.Index())
        {
            Assert.InRange(await Bidding.StoredCentsAsync(traveler.At(restored), round), before[i], int.MaxValue);
        }

        Assert.Equal(travelers.Length, (await manager.At(restored).AllocateAsync(round)).Number("bidCount"));
        await manager.At(restored).AssertChargedOnceAsync(round, travelers);
    }

    private static Task<Reply[]> BidAsync(Caller[] travelers, string round) => Task.WhenAll(travelers.Select(
        async traveler =>
            (await traveler.InsistAsync("PUT", $"rounds/{round}/bid", TwoRoutes.Bid(2.75m))).Expect(200)));

    private static async Task AssertOutcomesReachBothNodesAsync(Caller manager, Caller[] travelers, string round)
    {
        await BidAsync(travelers, round);
        await using var onFirst = await HubClient.ConnectAsync(travelers[0]);
        await using var onSecond = await HubClient.ConnectAsync(travelers[1]);

        await manager.AllocateAsync(round);

        Assert.Equal(round, (string)(await onFirst.ReceivedAsync("Outcome"))["roundId"]!);
        Assert.Equal(round, (string)(await onSecond.ReceivedAsync("Outcome"))["roundId"]!);
        await manager.AssertChargedOnceAsync(round, travelers);
    }

    /// <summary>An open round, and eight travelers who signed in on the first node and now use both in turn.</summary>
    private async Task<(LocalCluster Cluster, Caller Manager, Caller[] Travelers, string Round)> OpenAsync()
    {
        var cluster = await fixture.ReadyAsync();
        var manager = await cluster.First.ManagerAsync();
        var travelers = await cluster.First.NewTravelersAsync(8);
        var round = await manager.OpenRoundAsync();
        return (cluster, manager, [.. travelers.Select((traveler, i) => traveler.At(cluster.Nodes[i % 2]))], round);
    }
}
