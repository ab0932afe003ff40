using System.Collections.Concurrent;
using System.Diagnostics;

namespace Dta.Market.Load;

internal sealed record Phase(int Bids, double PerSecond, double MedianMs, double P99Ms)
{
    public static Phase Of(IEnumerable<TimeSpan> latencies, TimeSpan length)
    {
        var sorted = latencies.Select(latency => latency.TotalMilliseconds).Order().ToArray();
        return new(
            sorted.Length, sorted.Length / length.TotalSeconds, sorted[sorted.Length / 2],
            sorted[(int)Math.Ceiling(0.99 * sorted.Length) - 1]);
    }
}

internal static class Phases
{
    private const int MostBids = 3_000_000;
    private const int AtOnce = 200;

    /// <summary>
    /// Sends bids on a timetable, whether or not earlier ones were answered. Latency counts from the timetable, so a
    /// stall shows in every bid that it delays.
    /// </summary>
    public static async Task<Phase> PacedAsync(Bidder[] bidders, string round, int perSecond, Task end)
    {
        var watch = Stopwatch.StartNew();
        List<Task<TimeSpan>> sent = [];
        do
        {
            while (sent.Count <= watch.Elapsed.TotalSeconds * perSecond && sent.Count < MostBids)
            {
                sent.Add(SendAsync(
                    bidders[sent.Count % bidders.Length], TimeSpan.FromSeconds(1.0 * sent.Count / perSecond)));
            }

            await Task.Delay(2);
        }
        while (!end.IsCompleted && sent.Count < MostBids);

        return Phase.Of(await Task.WhenAll(sent), watch.Elapsed);

        async Task<TimeSpan> SendAsync(Bidder bidder, TimeSpan due)
        {
            await bidder.BidAsync(round);
            return watch.Elapsed - due;
        }
    }

    /// <summary>Keeps 200 bids under way, from each traveler in turn, to find the highest rate.</summary>
    public static async Task<Phase> FlatOutAsync(Bidder[] bidders, string round, TimeSpan length)
    {
        var (watch, turn) = (Stopwatch.StartNew(), -1);
        ConcurrentQueue<TimeSpan> latencies = [];
        await Task.WhenAll(Enumerable.Range(0, Math.Min(AtOnce, bidders.Length)).Select(async _ =>
        {
            // However short the phase, every traveler gets a turn.
            while (Interlocked.Increment(ref turn) is var next and < MostBids
                && (watch.Elapsed < length || next < bidders.Length))
            {
                var started = watch.Elapsed;
                await bidders[next % bidders.Length].BidAsync(round);
                latencies.Enqueue(watch.Elapsed - started);
            }
        }));
        return Phase.Of(latencies, watch.Elapsed);
    }
}
