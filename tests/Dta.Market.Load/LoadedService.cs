namespace Dta.Market.Load;

/// <summary>A service of the driver's own, from this build or another, with an open round and its travelers.</summary>
internal sealed class LoadedService(string program, int nodeCount) : IAsyncDisposable
{
    public const string Scenario = "springfield-20-heavy";

    private static readonly ParallelOptions FewAtOnce = new() { MaxDegreeOfParallelism = 16 };

    private readonly ScratchFolder data = new();
    private readonly LocalCluster? cluster = nodeCount == 2 ? new() { ShortLived = false, Program = program } : null;

    public IReadOnlyList<ServerProcess> Nodes { get; private set; } = [];

    public Caller Manager { get; private set; } = null!;

    public string Round { get; private set; } = "";

    public Bidder[] Bidders { get; private set; } = [];

    /// <summary>How much the nodes' resident memory grew while the travelers connected, for each.</summary>
    public double BytesPerConnection { get; private set; }

    public double CpuSeconds => Nodes.Sum(node => node.Process.TotalProcessorTime.TotalSeconds);

    public async Task StartAsync(int travelerCount)
    {
        await StartNodesAsync();
        Manager = await Nodes[0].ManagerAsync();
        Round = await Manager.OpenRoundAsync(Scenario);
        var offers = (await Manager.GetAsync($"rounds/{Round}/offers")).Expect(200).Json["trips"]!.AsArray();
        Trip[] trips =
        [
            .. from trip in offers
               from route in trip["priced"]!.AsArray()
               select new Trip(
                   (string)trip["origin"]!, (string)trip["destination"]!, (int)trip["lastStep"]!,
                   (string)route["via"]!),
        ];
        Bidders = new Bidder[travelerCount];
        await Parallel.ForAsync(0, travelerCount, FewAtOnce, async (i, _) =>
            Bidders[i] = new Bidder(await Nodes[i % nodeCount].NewTravelerAsync(), trips[i % trips.Length], i));

        var before = ResidentBytes();
        await Parallel.ForEachAsync(Bidders, FewAtOnce, async (bidder, _) => await bidder.ConnectAsync());
        BytesPerConnection = (double)(ResidentBytes() - before) / travelerCount;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Nodes.Select(node => node.KillAsync()));
        await Task.WhenAll(Bidders.OfType<Bidder>().Select(bidder => bidder.DisposeAsync().AsTask()));
        await (cluster?.DisposeAsync() ?? ValueTask.CompletedTask);
        data.Dispose();
    }

    private long ResidentBytes() => Nodes.Sum(node =>
    {
        node.Process.Refresh();
        return node.Process.WorkingSet64;
    });

    private async Task StartNodesAsync()
    {
        if (cluster is null)
        {
            string[] settings = [.. ServerProcess.ForTests, "--DataDirectory", data.Path];
            Nodes = [new(settings) { ShortLived = false, Program = program }];
            await Nodes[0].StartAsync();
        }
        else
        {
            await cluster.StartAsync();
            Nodes = cluster.Nodes;
        }
    }
}
