namespace Dta.Market.Tests;

/// <summary>The embedded service, killed as a power cut would kill it.</summary>
public sealed class CrashTests
{
    [Fact]
    public async Task Killed_during_bidding_and_again_during_allocation_it_loses_no_bid_and_charges_once()
    {
        using var data = new ScratchFolder();
        await using var server = new ServerProcess(
            [.. ServerProcess.ForTests, "--DataDirectory", data.Path, "--Allocation:CheckpointSeconds=0.1"]);
        await server.StartAsync();
        var (manager, travelers) = (await server.ManagerAsync(), await server.NewTravelersAsync(16));
        var round = await manager.OpenRoundAsync();
        await using var hub = await HubClient.ConnectAsync(travelers[0]);

        var bidding = new Bidding(travelers, round);
        await bidding.AdvancedAsync();
        await server.KillAsync();
        await bidding.StopAsync();
        await server.StartAsync();
        await bidding.AssertNoneLostAsync(server);
        Assert.Equal(16, (await manager.GetAsync($"rounds/{round}")).Number("bidCount"));

        await using var database = new SqliteDatabase(data["market.db"]);
        await manager.StartSlowSearchAsync(round, database);
        await server.KillAsync();
        Assert.Equal(RoundState.Allocating, (await new RoundStore(database).GetAsync(round)).State);
        await server.StartAsync();

        await manager.AssertChargedOnceAsync(round, travelers);
        Assert.Contains("from a checkpoint", server.Output);
        await manager.AssertReproducibleAsync(round);
        Assert.NotNull((await hub.CaughtUpAsync(round))["bid"]!["outcome"]);
    }
}
