using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

/// <summary>An answer of the service. Status 0 means that none came.</summary>
internal sealed record Reply(int Status, byte[] Bytes, IReadOnlyDictionary<string, string> Headers)
{
    public string Body => Encoding.UTF8.GetString(Bytes);

    public JsonNode Json => JsonNode.Parse(Bytes)!;

    public string Text(string field) => (string)Json[field]!;

    public decimal Number(string field) => (decimal)Json[field]!;

    public DateTimeOffset Time(string field) => (DateTimeOffset)Json[field]!;

    /// <summary>The fields that a 400 finds fault with.</summary>
    public string Faults => string.Join(' ', Expect(400).Json["errors"]!.AsObject().Select(error => error.Key));

    /// <summary>A table's rows after its header, split at every comma.</summary>
    public string[][] Rows => [.. Body.Split('\n')[1..^1].Select(row => row.Split(','))];

    public Reply Expect(int status) =>
        Status == status ? this : throw new InvalidOperationException($"Expected {status}, got {Status}: {Body}");
}

/// <summary>Someone who uses the HTTP API. A path without a leading slash is under <c>/api/v1</c>.</summary>
internal sealed record Caller(Uri Url, string? Token = null)
{
    private static readonly HttpClient Http = new(
        new SocketsHttpHandler { UseCookies = false, UseProxy = false, Expect100ContinueTimeout = Wait.Longest });

    /// <summary>The account's id.</summary>
    public string Id { get; init; } = "";

    public (string Name, string Value)[] Headers { get; init; } = [];

    public Caller With(string header, string value) => this with { Headers = [.. Headers, (header, value)] };

    public Caller At(ServerProcess node) => this with { Url = node.Url };

    public Task<Reply> GetAsync(string path) => SendAsync("GET", path);

    public Task<Reply> PostAsync(string path, object? body = null) => SendAsync("POST", path, body);

    public Task<Reply> PutAsync(string path, object body) => SendAsync("PUT", path, body);

    public Task<Reply> DeleteAsync(string path) => SendAsync("DELETE", path);

    /// <summary>A string or bytes are sent as they are, and any other body as JSON.</summary>
    public async Task<Reply> SendAsync(string method, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(new(method), new Uri(new Uri(Url, "/api/v1/"), path));
        request.Content = body switch
        {
            null => null,
            string text => new StringContent(text, Encoding.UTF8, "application/json"),
            byte[] bytes => new ByteArrayContent(bytes),
            HttpContent content => content,
            _ => JsonContent.Create(body),
        };
        request.Headers.Authorization = Token is null ? null : new("Bearer", Token);
        Array.ForEach(Headers, header => request.Headers.Add(header.Name, header.Value));
        try
        {
            using var response = await Http.SendAsync(request);
            var headers = response.Headers.Concat(response.Content.Headers).ToDictionary(
                header => header.Key, header => string.Join(',', header.Value), StringComparer.OrdinalIgnoreCase);
            return new((int)response.StatusCode, await response.Content.ReadAsByteArrayAsync(), headers);
        }
        catch (HttpRequestException error)
        {
            return new(0, Encoding.UTF8.GetBytes(error.Message), new Dictionary<string, string>());
        }
    }

    /// <summary>Repeats a request, as a client should, while the service is away.</summary>
    public async Task<Reply> InsistAsync(string method, string path, object? body = null)
    {
        Reply? reply = null;
        await Wait.UntilAsync(async () => (reply = await SendAsync(method, path, body)).Status is not (0 or 503));
        return reply!;
    }

    public async Task<Caller> SignInAsync(string name, string password) =>
        this with { Token = (await PostAsync("tokens", new { name, password })).Expect(200).Text("accessToken") };

    public async Task<string> OpenRoundAsync(string scenario = "two-routes") =>
        (await With("Idempotency-Key", Guid.NewGuid().ToString()).InsistAsync("POST", "rounds", new { scenario }))
            .Expect(201).Text("id");

    public Task<Reply> PublishedAsync(string round) => RoundEndedAsync(round, "published");

    /// <summary>Waits for a round to reach a state after its close, and throws if it ends in any other.</summary>
    public async Task<Reply> RoundEndedAsync(string round, string state)
    {
        Reply? reply = null;
        await Wait.UntilAsync(async () =>
            (reply = (await InsistAsync("GET", $"rounds/{round}")).Expect(200)).Text("state")
                is not ("open" or "allocating"));
        return reply!.Text("state") == state ? reply : throw new InvalidOperationException(reply.Body);
    }

    public async Task<Reply> AllocateAsync(string round, object? settings = null)
    {
        (await InsistAsync("POST", $"rounds/{round}/allocation", settings)).Expect(202);
        return await PublishedAsync(round);
    }
}

/// <summary>The built-in scenario with one trip and one bottleneck: 25 permits in each window of 10 steps.</summary>
internal static class TwoRoutes
{
    public static object Bid(decimal amount, int departureStep = 5) =>
        new { origin = "in", destination = "out", departureStep, offers = new[] { new { via = "short", amount } } };

    /// <summary>A window is one minute long.</summary>
    public static object Market(int permits) => new
    {
        valueOfTimePerHour = 15.31,
        windowSteps = 10,
        bottlenecks = new[]
        {
            new { id = "short", cells = (string[])["short1", "short2", "short3", "neck"], capacity = permits },
        },
    };

    public static object Claim(int departureStep = 5) =>
        new { origin = "in", destination = "out", departureStep, via = "short" };

    public static object StandingBid(
        decimal amount, decimal monthlyCap, bool paused = false, int departureStep = 5) => new
        {
            origin = "in",
            destination = "out",
            departureStep,
            offers = new[] { new { via = "short", amount } },
            monthlyCap,
            paused,
        };
}
