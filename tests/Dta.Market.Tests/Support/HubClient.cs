using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR.Client;

namespace Dta.Market.Tests;

/// <summary>A hub connection that keeps the events it gets, and reconnects as the web client does.</summary>
internal sealed class HubClient : IAsyncDisposable, IRetryPolicy
{
    private readonly ConcurrentQueue<(string Name, JsonNode Argument)> events = new();
    private int reconnections;

    private HubClient(Caller caller, string[] names)
    {
        Connection = Build(caller).WithAutomaticReconnect(this).Build();
        Array.ForEach(names, name => Connection.On<JsonNode>(name, argument => events.Enqueue((name, argument))));
        Connection.Reconnected += _ => Task.FromResult(Interlocked.Increment(ref reconnections));
    }

    public HubConnection Connection { get; }

    public int Reconnections => Volatile.Read(ref reconnections);

    public static IHubConnectionBuilder Build(Caller caller) =>
        new HubConnectionBuilder().WithUrl(new Uri(caller.Url, "/hubs/market"), options =>
        {
            options.Transports = HttpTransportType.WebSockets;
            options.SkipNegotiation = true;
            options.AccessTokenProvider = () => Task.FromResult(caller.Token);
            options.WebSocketConfiguration = socket => socket.Proxy = null;
            Array.ForEach(caller.Headers, header => options.Headers[header.Name] = header.Value);
        });

    /// <summary>Connects, and returns once the server has put the connection in its groups.</summary>
    public static async Task<HubClient> ConnectAsync(Caller caller, params string[] moreEvents)
    {
        var client = new HubClient(caller, ["Round", "Progress", "Outcome", .. moreEvents]);
        await client.Connection.StartAsync();
        await client.CallAsync("Watch", "");
        return client;
    }

    public Task<JsonNode> CallAsync(string method, params object?[] arguments) =>
        Connection.InvokeCoreAsync<JsonNode>(method, arguments);

    /// <summary>Waits until the connection is back, and asks for the round's present state.</summary>
    public async Task<JsonNode> CaughtUpAsync(string round)
    {
        await Wait.UntilAsync(() => Reconnections > 0 && Connection.State == HubConnectionState.Connected);
        return await CallAsync("Watch", round);
    }

    public JsonNode[] Received(string name) => [.. events.Where(e => e.Name == name).Select(e => e.Argument)];

    public async Task<JsonNode> ReceivedAsync(string name, Func<JsonNode, bool>? matches = null)
    {
        matches ??= _ => true;
        await Wait.UntilAsync(() => Received(name).Any(matches), $"an event {name}");
        return Received(name).First(matches);
    }

    public TimeSpan? NextRetryDelay(RetryContext retryContext) =>
        retryContext.ElapsedTime < Wait.Longest ? TimeSpan.FromMilliseconds(500) : null;

    public ValueTask DisposeAsync() => Connection.DisposeAsync();
}
