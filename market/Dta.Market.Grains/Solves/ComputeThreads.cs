using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Dta.Market.Grains;

/// <summary>The settings under <c>Solves</c>, which docs/operation.md lists.</summary>
internal sealed record SolveSettings(
    int AtOnce = 1, int? Threads = null, int Niceness = 10, double CheckpointSeconds = 30)
{
    public void Check()
    {
        if (AtOnce < 1 || Threads is < 1 or > 1024 || Niceness is < 0 or > 19 || CheckpointSeconds is not >= 0)
        {
            throw new InvalidDataException(
                "Under Solves, AtOnce must be above 0, Threads from 1 to 1024, Niceness from 0 to 19 "
                + "and CheckpointSeconds 0 or more.");
        }
    }
}

/// <summary>
/// Where a node's solving runs. Bids are served by the thread pool, so solving has threads of its own, and the system
/// gives those a core only when little else wants it.
/// </summary>
internal sealed class ComputeThreads(SolveSettings settings) : IDisposable
{
    private readonly BlockingCollection<Action> queue = [];
    private int started;

    public int Count => settings.Threads ?? Environment.ProcessorCount;

    /// <summary>Queues a short piece of work on one of the node's <see cref="Count"/> threads.</summary>
    public Task<T> RunAsync<T>(Func<T> work)
    {
        if (Interlocked.Exchange(ref started, 1) == 0)
        {
            for (var thread = 0; thread < Count; thread++)
            {
                Start(Serve);
            }
        }

        var (action, result) = Wrap(work);
        queue.Add(action);
        return result;
    }

    /// <summary>Runs a whole job, which may itself wait for queued work, on a thread of its own.</summary>
    public Task<T> RunAloneAsync<T>(Func<T> work)
    {
        var (action, result) = Wrap(work);
        Start(action);
        return result;
    }

    public void Dispose() => queue.CompleteAdding();

    private static (Action Action, Task<T> Result) Wrap<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Run()
        {
            try
            {
                result.SetResult(work());
            }
            catch (Exception error)
            {
                result.SetException(error);
            }
        }

        return (Run, result.Task);
    }

    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int which, int who, int niceness);

    private void Serve()
    {
        foreach (var action in queue.GetConsumingEnumerable())
        {
            action();
        }
    }

    private void Start(Action body) => new Thread(() =>
    {
        // Linux ignores Thread.Priority, but keeps a niceness for each thread.
        if (OperatingSystem.IsLinux())
        {
            _ = SetPriority(0, 0, settings.Niceness);
        }
        else if (settings.Niceness > 0)
        {
            Thread.CurrentThread.Priority = ThreadPriority.Lowest;
        }

        body();
    })
    { IsBackground = true, Name = "Solving" }.UnsafeStart();
}
