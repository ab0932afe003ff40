using System.Globalization;

namespace Dta.Market.Load;

/// <summary>One round under load, from sign-up to outcome, reported as a Markdown table.</summary>
internal sealed class LoadRun(int nodeCount, int travelerCount, int seconds, int rate, string method) : IAsyncDisposable
{
    private const int RateDuringAllocation = 200;
    private const int ComparedTurns = 4;

    private readonly LoadedService service = new(Programs.Server, nodeCount);
    private readonly LoadedService? released = Programs.ReleasedServer is { } program ? new(program, nodeCount) : null;
    private bool allMet = true;

    private int TargetRate => nodeCount == 1 ? 3000 : 1500;

    private Bidder[] Bidders => service.Bidders;

    public async Task<bool> MeasureAsync()
    {
        await service.StartAsync(travelerCount);
        Console.WriteLine($"{travelerCount} travelers, {nodeCount} node(s), {Environment.ProcessorCount} cores\n");
        Console.WriteLine("| Figure | Measured | Target | Met |\n|---|---|---|---|");
        Report("Memory for a connection", $"{service.BytesPerConnection / 1e3:N0} kB");

        await MeasureBiddingAsync(service.Round);
        await MeasureAllocationAsync(service.Manager, service.Round);

        var megabytes = service.Nodes.Max(node =>
        {
            node.Process.Refresh();
            return node.Process.PeakWorkingSet64 / 1e6;
        });
        Report("Peak memory of a node", $"{megabytes:N0} MB", "under 1,500 MB", megabytes < 1500);
        if (released is not null)
        {
            await CompareAsync(released);
        }

        return allMet;
    }

    public async ValueTask DisposeAsync()
    {
        await service.DisposeAsync();
        await (released?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    /// <summary>The two builds take turns, so that whatever else the machine does weighs on both.</summary>
    private async Task CompareAsync(LoadedService other)
    {
        await other.StartAsync(travelerCount);
        await Phases.FlatOutAsync(other.Bidders, other.Round, TimeSpan.FromSeconds(2 * seconds));
        LoadedService[] builds = [service, other];
        var rounds = await Task.WhenAll(builds.Select(build => build.Manager.OpenRoundAsync(LoadedService.Scenario)));
        var (rates, cpu, bids) = (new double[2], new double[2], new double[2]);
        for (var turn = 0; turn < 2 * ComparedTurns; turn++)
        {
            // In the order 0, 1, 1, 0, which cancels a steady drift.
            var i = (turn + 1) / 2 % 2;
            var before = builds[i].CpuSeconds;
            var phase = await Phases.FlatOutAsync(builds[i].Bidders, rounds[i], TimeSpan.FromSeconds(seconds / 2.0));
            rates[i] += phase.PerSecond / ComparedTurns;
            cpu[i] += builds[i].CpuSeconds - before;
            bids[i] += phase.Bids;
        }

        var share = rates[0] / rates[1];
        Report("Bids a second, this build and the released one", $"{rates[0]:N0}, {rates[1]:N0}");
        Report("This build's share of that", $"{100 * share:N0}%", "90%", share >= 0.9);
        Report("Their CPU for a bid", $"{1e6 * cpu[0] / bids[0]:N0} µs, {1e6 * cpu[1] / bids[1]:N0} µs");
        Report("The released build's memory for a connection", $"{other.BytesPerConnection / 1e3:N0} kB");
    }

    private async Task MeasureBiddingAsync(string round)
    {
        var length = TimeSpan.FromSeconds(seconds);
        await Phases.FlatOutAsync(Bidders, round, length);

        var cpu = service.CpuSeconds;
        var most = await Phases.FlatOutAsync(Bidders, round, length);
        ReportLeast("Durable bids a second, 200 at once", most.PerSecond, TargetRate);
        Report("Their median and p99", $"{most.MedianMs:N0} ms, {most.P99Ms:N0} ms");
        Report("Nodes' CPU for a bid", $"{1e6 * (service.CpuSeconds - cpu) / most.Bids:N0} µs");

        var paced = await Phases.PacedAsync(Bidders, round, rate > 0 ? rate : TargetRate * 11 / 10, Task.Delay(length));
        ReportLeast("Durable bids a second, on a timetable", paced.PerSecond, TargetRate);
        ReportLatency("Their median and p99", paced, 200);
    }

    private async Task MeasureAllocationAsync(Caller manager, string round)
    {
        var expected = Bidders.ToDictionary(bidder => bidder.Id, bidder => bidder.AcknowledgedAmount);
        var nextRound = await manager.OpenRoundAsync(LoadedService.Scenario);
        var closed = DateTimeOffset.UtcNow;
        var allocation = manager.AllocateAsync(round, new { method });
        var during = await Phases.PacedAsync(Bidders, nextRound, RateDuringAllocation, allocation);
        var published = (DateTimeOffset)(await allocation).Json["publishedAt"]!;
        var told = await Task.WhenAll(Bidders.Select(bidder => bidder.Told)).WaitAsync(Wait.Longest);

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
