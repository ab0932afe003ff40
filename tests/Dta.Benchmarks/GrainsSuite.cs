using Dta.Market.Tests;
using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>
/// Each method as grains on one node, beside the same on threads. The node is started here, on loopback. Arguments name
/// the scenario, and then the methods.
/// </summary>
internal sealed class GrainsSuite : ISuite
{
    private static readonly string[] Methods = ["auto", "dantzig-wolfe", "gradient", "rolling"];

    public string Name => "grains";

    public void Run(string[] arguments) => RunAsync(
        arguments.FirstOrDefault("springfield-20-heavy"),
        arguments.Length > 1 ? arguments[1..] : Methods).GetAwaiter().GetResult();

    private static async Task RunAsync(string scenario, string[] methods)
    {
        using var data = new ScratchFolder();
        string[] settings = ["--Manager:Password", ServerProcess.Password, "--DataDirectory", data.Path];
        await using var server = new ServerProcess(settings) { ShortLived = false };
        await server.StartAsync();
        var manager = await server.ManagerAsync();
        Environment.SetEnvironmentVariable("DTA_TOKEN", manager.Token);

        Measurement.Header(
            "Method", "Iterations", "Threads", "Grains", "Grains / threads", "Sent per iteration", "Same result");
        foreach (var method in methods)
        {
            string[] solve = ["solve", scenario, "--method", method, "--summary-only"];
            var threads = Measurement.Of(solve);
            var grains = Measurement.Of([.. solve, "--server", server.Url.ToString()]);
            var id = (await manager.GetAsync("solves?limit=1")).Json[0]!["id"];
            var bytes = (await manager.GetAsync($"solves/{id}/progress")).Number("bytesPerIteration");
            Measurement.Row(
                method,
                $"{grains["iterations"]}",
                $"{threads.Seconds:0.0} s",
                $"{grains.Seconds:0.0} s",
                $"{grains.Seconds / threads.Seconds:0.00}",
                $"{bytes / 1000:N0} kB",
                grains["totalTravelTimeHours"] == threads["totalTravelTimeHours"] ? "yes" : "NO");
        }
    }
}
