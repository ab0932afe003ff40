using System.Globalization;
using Dta.Market.Tests;

namespace Dta.Benchmarks;

/// <summary>Two nodes of the service on loopback, with a PostgreSQL and a Redis of their own.</summary>
internal static class TwoNodeService
{
    /// <summary>Measures a <c>solve</c> command that is sent to the first node.</summary>
    public static async Task<Measurement> MeasureAsync(string[] solve)
    {
        using var data = new ScratchFolder();
        try
        {
            var postgres = await ClusterAsync("start-postgres", data.Path, FreePort());
            var redis = await ClusterAsync("start-redis", data.Path, FreePort());
            ServerProcess Node() => new(
                "--Manager:Password", ServerProcess.Password, $"--Cluster:SiloPort={FreePort()}",
                "--ConnectionStrings:Postgres", postgres, "--ConnectionStrings:Redis", redis)
            { ShortLived = false };
            await using var first = Node();
            await using var second = Node();
            await first.StartAsync();
            await second.StartAsync();
            Environment.SetEnvironmentVariable("DTA_TOKEN", (await first.ManagerAsync()).Token);
            return Measurement.Of([.. solve, "--server", first.Url.ToString()]);
        }
        finally
        {
            await ClusterAsync("stop-redis", data.Path);
            await ClusterAsync("stop-postgres", data.Path);
        }
    }

    private static string FreePort() => Programs.FreePort().ToString(CultureInfo.InvariantCulture);

    private static async Task<string> ClusterAsync(params string[] arguments)
    {
        var run = await Programs.RunAsync(
            Programs.Describe("bash", [Path.Combine(Repository.Root, "market", "cluster"), .. arguments]));
        return run.ExitCode == 0 ? run.Output.Trim() : throw new InvalidOperationException(run.Error);
    }
}
