namespace Dta.Market.Tests;

/// <summary>
/// Travelers who keep raising their bids by a cent, through whatever happens to the service, and remember what was
/// acknowledged.
/// </summary>
internal sealed class Bidding
{
    private const int MostBidsEach = 5000;

    private readonly Caller[] travelers;
    private readonly string round;
    private readonly int[] acknowledgedCents;
    private readonly int[] sentCents;
    private readonly Task running;
    private volatile bool stopping;
    private int unavailable;

    public Bidding(Caller[] travelers, string round)
    {
        (this.travelers, this.round) = (travelers, round);
        (acknowledgedCents, sentCents) = (new int[travelers.Length], new int[travelers.Length]);
        running = Task.WhenAll(travelers.Select((_, i) => Task.Run(() => BidAsync(i))));
    }

    /// <summary>How many bids were answered with 503.</summary>
    public int Unavailable => Volatile.Read(ref unavailable);

    public int[] AcknowledgedCents => [.. acknowledgedCents];

    /// <summary>Waits until every traveler, or every one at a node, has had two more bids acknowledged.</summary>
    public Task AdvancedAsync(ServerProcess? at = null)
    {
        var before = AcknowledgedCents;
        var counted = Enumerable.Range(0, before.Length).Where(i => at is null || travelers[i].Url == at.Url);
        return Wait.UntilAsync(async () =>
        {
            await (running.IsFaulted ? running : Task.CompletedTask);
            return counted.All(i => acknowledgedCents[i] >= before[i] + 2);
        });
    }

    public Task StopAsync()
    {
        stopping = true;
        return running;
    }

    /// <summary>Each stored bid is the last one acknowledged, or the next if its answer was lost.</summary>
    public async Task AssertNoneLostAsync(ServerProcess node)
    {
        await StopAsync();
        foreach (var (i, traveler) in travelers.Index())
        {
            Assert.InRange(await StoredCentsAsync(traveler.At(node), round), acknowledgedCents[i], sentCents[i]);
        }
    }

    public static async Task<int> StoredCentsAsync(Caller traveler, string round)
    {
        var bid = (await traveler.InsistAsync("GET", $"rounds/{round}/bid")).Expect(200);
        return (int)(100 * (decimal)bid.Json["offers"]![0]!["amount"]!);
    }

    private async Task BidAsync(int i)
    {
        for (var sent = 0; sent < MostBidsEach && !stopping; sent++)
        {
            var cents = sentCents[i] = acknowledgedCents[i] + 1;
            var reply = await travelers[i].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(cents / 100m, i % 40));
            if (reply.Status == 409)
            {
                return;
            }

            if (reply.Status == 503)
            {
                Assert.Contains("Retry-After", reply.Headers.Keys);
                Interlocked.Increment(ref unavailable);
            }
            else if (reply.Status != 0)
            {
                reply.Expect(200);
                acknowledgedCents[i] = cents;
            }

            await Task.Delay(reply.Status == 200 ? 40 : 300);
        }
    }
}
