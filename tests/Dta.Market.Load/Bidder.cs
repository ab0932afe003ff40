using Microsoft.AspNetCore.SignalR.Client;

namespace Dta.Market.Load;

internal sealed record Trip(string Origin, string Destination, int LastStep, string Via);

/// <summary>A traveler with a hub connection, who always bids for the same trip.</summary>
internal sealed class Bidder(Caller account, Trip trip, int seed) : IAsyncDisposable
{
    private readonly HubConnection hub = HubClient.Build(account).Build();
    private readonly TaskCompletionSource<DateTimeOffset> told =
        new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Random random = new(seed);
    private readonly Lock gate = new();
    private Task previous = Task.CompletedTask;

    public string Id => account.Id;

    public decimal AcknowledgedAmount { get; private set; }

    /// <summary>When the outcome arrived.</summary>
    public Task<DateTimeOffset> Told => told.Task;

    public Task ConnectAsync()
    {
        hub.On<Ignored>("Outcome", _ => told.TrySetResult(DateTimeOffset.UtcNow));
        hub.On<Ignored>("Round", _ => { });
        return hub.StartAsync();
    }

    /// <summary>Bids after the previous bid has been answered, so that it is known which one must stand.</summary>
    public Task BidAsync(string round)
    {
        lock (gate)
        {
            return previous = BidAfterAsync(previous, round);
        }
    }

    public ValueTask DisposeAsync() => hub.DisposeAsync();

    private async Task BidAfterAsync(Task earlier, string round)
    {
        await earlier;
        var amount = random.Next(401) / 100m;
        var bid = new
        {
            trip.Origin,
            trip.Destination,
            DepartureStep = random.Next(trip.LastStep + 1),
            Offers = new[] { new { trip.Via, amount } },
        };
        var answer = await hub.InvokeAsync<Answer>("PlaceBid", round, bid);
        AcknowledgedAmount = answer.Problem is null
            ? amount
            : throw new InvalidOperationException($"A bid was refused: {answer.Problem}");
    }

    private sealed record Answer(object? Problem);

    private sealed record Ignored;
}
