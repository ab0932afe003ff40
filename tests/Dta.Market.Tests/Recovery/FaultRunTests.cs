using System.Globalization;

namespace Dta.Market.Tests;

/// <summary>The cluster here also uses both certificates. DTA_FAULT_SEED picks other moments and victims.</summary>
public sealed class FaultRunTests(ITestOutputHelper output)
{
    [Fact]
    public Task Nothing_is_lost_or_doubled_in_one_morning_of_kills() => RunAsync(kills: FaultRun.KillsPerMorning);

    [Fact(Explicit = true)]
    public Task Nothing_is_lost_or_doubled_in_a_hundred_kills() => RunAsync(kills: 100);

    private async Task RunAsync(int kills)
    {
        var seed = int.Parse(
            Environment.GetEnvironmentVariable("DTA_FAULT_SEED") ?? "13", CultureInfo.InvariantCulture);
        using var folder = new ScratchFolder();
        using var certificate = Certificates.Write(folder, "cluster");
        var clock = new ClockFile(folder["clock"]);
        await using var cluster = new LocalCluster(
        [
            .. clock.Settings, .. Certificates.Settings("Cluster", folder, "cluster"),
            .. Certificates.Settings("Accounts", folder, "cluster"),
        ]);
        var run = new FaultRun(cluster, clock, seed, output);
        try
        {
            await run.RunAsync(kills / FaultRun.KillsPerMorning);
        }
        catch
        {
            Array.ForEach([.. cluster.Nodes], node => output.WriteLine(string.Concat(node.Output.TakeLast(20_000))));
            throw;
        }

        Assert.Equal(kills, run.Kills);
    }
}
