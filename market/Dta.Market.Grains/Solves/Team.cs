using System.Collections.Concurrent;
using Orleans.Runtime.Placement;

namespace Dta.Market.Grains;

/// <summary>A team lost a grain or a node. The job goes on from its checkpoint, with a new team.</summary>
internal sealed class TeamLostException(Exception cause) : Exception(cause.Message, cause);

/// <summary>What a job's grains have computed and sent.</summary>
internal sealed class Ledger
{
    private readonly ConcurrentDictionary<string, long> tasks = new();
    private long bytes;

    public long Bytes => Interlocked.Read(ref bytes);

    public NodeWork[] Nodes => [.. tasks.Select(node => new NodeWork(node.Key, node.Value)).OrderBy(work => work.Node)];

    public static long SizeOf(params ReadOnlySpan<Array> arrays)
    {
        var total = 0L;
        foreach (var array in arrays)
        {
            total += Buffer.ByteLength(array);
        }

        return total;
    }

    public void AddTask(string node) => tasks.AddOrUpdate(node, 1, (_, count) => count + 1);

    public void AddBytes(long count) => Interlocked.Add(ref bytes, count);
}

/// <summary>
/// Grains dealt out over the live nodes in turn, for a thread that may block. Each team has a name of its own, so the
/// leftovers of a broken one cannot disturb the next.
/// </summary>
internal sealed class Team<TGrain> : IDisposable
    where TGrain : IAgentGrain
{
    private readonly TGrain[] members;
    private readonly SiloAddress[] nodes;
    private readonly CancellationToken abandon;

    public Team(IGrainFactory grains, int count, CancellationToken abandon)
    {
        var name = Guid.NewGuid().ToString("N");
        members = [.. Enumerable.Range(0, count).Select(number => grains.GetGrain<TGrain>(number, name))];
        this.abandon = abandon;
        nodes =
            [.. Wait(grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true, abandon), abandon).Keys.Order()];
    }

    public int NodeCount => nodes.Length;

    /// <summary>Calls the first <paramref name="count"/> members at once, or all, and waits for them.</summary>
    public T[] All<T>(Func<TGrain, int, Task<T>> call, int? count = null) =>
        Wait(Task.Run(() => FirstFailureOrAll(Call(call, count ?? members.Length))), abandon);

    public void Dispose() => Task.Run(() => Array.ForEach(members, member => member.LeaveAsync().Ignore())).Ignore();

    private static T Wait<T>(Task<T> call, CancellationToken abandon)
    {
        try
        {
            call.Ignore();
            return call.WaitAsync(abandon).GetAwaiter().GetResult();
        }
        catch (Exception error) when (
            error is OrleansException or TimeoutException or RefusedException { Refusal: Refusal.Unavailable }
                or IOException or System.Net.Sockets.SocketException)
        {
            throw new TeamLostException(error);
        }
    }

    private static async Task<T[]> FirstFailureOrAll<T>(Task<T>[] calls)
    {
        Array.ForEach(calls, call => call.Ignore());
        await foreach (var call in Task.WhenEach(calls))
        {
            await call;
        }

        return await Task.WhenAll(calls);
    }

    private Task<T>[] Call<T>(Func<TGrain, int, Task<T>> call, int count) =>
    [
        .. members.Take(count).Select((member, number) =>
        {
            // Left to itself, Orleans may keep the whole team on the caller's node.
            RequestContext.Set(IPlacementDirector.PlacementHintKey, nodes[number % nodes.Length]);
            return call(member, number);
        }),
    ];
}
