using System.Globalization;

namespace Dta.Market.Load;

/// <summary>One round under load, from sign-up to outcome, reported as a Markdown table.</summary>
internal sealed class LoadRun(int nodeCount, int travelerCount, int seconds, int rate, string method) : IAsyncDisposable
{
    private const string Scenario = "springfield-20-heavy";
    private const int RateDuringAllocation = 200;

    private readonly ScratchFolder data = new();
    private readonly LocalCluster? cluster = nodeCount == 2 ? new() { ShortLived = false } : null;
    private IReadOnlyList<ServerProcess> nodes = [];
    private Bidder[] bidders = [];
    private bool allMet = true;

    private int TargetRate => nodeCount == 1 ? 3000 : 1500;

    private double CpuSeconds => nodes.Sum(node => node.Process.TotalProcessorTime.TotalSeconds);

    public async Task<bool> MeasureAsync()
    {
        await StartAsync();
        var manager = await nodes[0].ManagerAsync();
        var round = await manager.OpenRoundAsync(Scenario);
        await ConnectAsync(manager, round);
        Console.WriteLine($"{travelerCount} travelers, {nodeCount} node(s), {Environment.ProcessorCount} cores\n");
        Console.WriteLine("| Figure | Measured | Target | Met |\n|---|---|---|---|");

        await MeasureBiddingAsync(round);
        await MeasureAllocationAsync(manager, round);

        var megabytes = nodes.Max(node =>
        {
            node.Process.Refresh();
            return node.Process.PeakWorkingSet64 / 1e6;
        });
        Report("Peak memory of a node", $"{megabytes:N0} MB", "under 1,500 MB", megabytes < 1500);
        return allMet;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(nodes.Select(node => node.KillAsync()));
        await Task.WhenAll(bidders.OfType<Bidder>().Select(bidder => bidder.DisposeAsync().AsTask()));
        await (cluster?.DisposeAsync() ?? ValueTask.CompletedTask);
        data.Dispose();
    }

    private async Task StartAsync()
    {
        if (cluster is null)
        {
            nodes = [new([.. ServerProcess.ForTests, "--DataDirectory", data.Path]) { ShortLived = false }];
            await nodes[0].StartAsync();
        }
        else
        {
            await cluster.StartAsync();
            nodes = cluster.Nodes;
        }
    }

    private async Task ConnectAsync(Caller manager, string round)
    {
        var offers = (await manager.GetAsync($"rounds/{round}/offers")).Expect(200).Json["trips"]!.AsArray();
        Trip[] trips =
        [
            .. from trip in offers
               from route in trip["priced"]!.AsArray()
               select new Trip(
                   (string)trip["origin"]!, (string)trip["destination"]!, (int)trip["lastStep"]!,
                   (string)route["via"]!),
        ];
        bidders = new Bidder[travelerCount];
        await Parallel.ForAsync(0, travelerCount, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (i, _) =>
        {
            bidders[i] = new Bidder(await nodes[i % nodeCount].NewTravelerAsync(), trips[i % trips.Length], i);
            await bidders[i].ConnectAsync();
        });
    }

    private async Task MeasureBiddingAsync(string round)
    {
        var length = TimeSpan.FromSeconds(seconds);
        await Phases.FlatOutAsync(bidders, round, length);

        var cpu = CpuSeconds;
        var most = await Phases.FlatOutAsync(bidders, round, length);
        ReportLeast("Durable bids a second, 200 at once", most.PerSecond, TargetRate);
        Report("Their median and p99", $"{most.MedianMs:N0} ms, {most.P99Ms:N0} ms");
        Report("Nodes' CPU for a bid", $"{1e6 * (CpuSeconds - cpu) / most.Bids:N0} µs");

        var paced = await Phases.PacedAsync(bidders, round, rate > 0 ? rate : TargetRate * 11 / 10, Task.Delay(length));
        ReportLeast("Durable bids a second, on a timetable", paced.PerSecond, TargetRate);
        ReportLatency("Their median and p99", paced, 200);
    }

    private async Task MeasureAllocationAsync(Caller manager, string round)
    {
        var expected = bidders.ToDictionary(bidder => bidder.Id, bidder => bidder.AcknowledgedAmount);
        var nextRound = await manager.OpenRoundAsync(Scenario);
        var closed = DateTimeOffset.UtcNow;
        var allocation = manager.AllocateAsync(round, new { method });
        var during = await Phases.PacedAsync(bidders, nextRound, RateDuringAllocation, allocation);
        var published = (DateTimeOffset)(await allocation).Json["publishedAt"]!;
        var told = await Task.WhenAll(bidders.Select(bidder => bidder.Told)).WaitAsync(Wait.Longest);

        var counted = (await manager.GetAsync($"rounds/{round}/bids.csv")).Body.Split('\n')[1..^1]
            .Select(row => row.Split(','))
            .Count(row => expected[row[0]] == decimal.Parse(row[^1], CultureInfo.InvariantCulture));
        var delay = (told.Max() - published).TotalSeconds;
        ReportLeast("Last acknowledged bids that were counted", counted, travelerCount);
        Report("Close to publication", $"{(published - closed).TotalSeconds:N1} s");
        ReportLatency($"Median and p99 of {RateDuringAllocation} bids a second meanwhile", during, 200);
        Report("Publication to the last traveler's outcome", $"{delay:N2} s", "under 2 s", delay < 2);
    }

    private void ReportLeast(string figure, double measured, int least) =>
        Report(figure, $"{measured:N0}", $"{least:N0}", measured >= least);

    private void ReportLatency(string figure, Phase phase, int mostMs) =>
        Report(figure, $"{phase.MedianMs:N0} ms, {phase.P99Ms:N0} ms", $"p99 under {mostMs} ms", phase.P99Ms < mostMs);

    private void Report(string figure, string measured, string target = "", bool? met = null)
    {
        allMet &= met != false;
        var verdict = met switch { true => "yes", false => "NO", null => "" };
        Console.WriteLine($"| {figure} | {measured} | {target} | {verdict} |");
    }
}
