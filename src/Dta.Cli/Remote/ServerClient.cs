using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dta.Cli;

/// <summary>Calls a service's API as a manager. What goes wrong becomes an <see cref="InputException"/>.</summary>
internal sealed class ServerClient : IDisposable
{
    private const string Remedy = "Set DTA_PASSWORD to a manager's password, and DTA_USER unless the name is manager.";

    /// <summary>How long a service that has answered before may be away, as it is while a node is replaced.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly HttpClient http;
    private readonly string place;
    private bool hasAnswered;

    public ServerClient(Uri server)
    {
        place = server.GetLeftPart(UriPartial.Path).TrimEnd('/');

        // A redirect would take the password to a place that the user did not name.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(10),
            UseProxy = !server.IsLoopback,
        };
        http = new(handler) { BaseAddress = new Uri(place + "/api/v1/") };
        http.DefaultRequestHeaders.Add("Idempotency-Key", Guid.NewGuid().ToString());
    }

    public void SignIn()
    {
        static string? Setting(string name) =>
            Environment.GetEnvironmentVariable(name)?.Trim('\r', '\n') is { Length: > 0 } text ? text : null;
        var token = Setting("DTA_TOKEN") ?? (string?)Post("tokens", new JsonObject
        {
            ["name"] = Setting("DTA_USER") ?? "manager",
            ["password"] = Setting("DTA_PASSWORD")
                ?? throw new InputException("--server", "It needs a manager's account.", Remedy),
        })["accessToken"];
        http.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", $"Bearer {token}");
    }

    public JsonObject Get(string path) => Send(HttpMethod.Get, path, null, ReadJson);

    public JsonObject Post(string path, JsonObject? body = null) =>
        Send(HttpMethod.Post, path, body?.ToJsonString(), ReadJson);

    public void Download(string path, Stream target) => Send(HttpMethod.Get, path, null, content =>
    {
        target.SetLength(0);
        content.CopyTo(target, null, CancellationToken.None);
        return true;
    });

    public void Dispose() => http.Dispose();

    private static JsonObject? Parse(HttpContent content)
    {
        try
        {
            return JsonNode.Parse(content.ReadAsStream()) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string? DetailOf(HttpResponseMessage response) => Parse(response.Content)?["detail"]?.ToString();

    private JsonObject ReadJson(HttpContent content) =>
        Parse(content) ?? throw NotTheService("Its answer is not JSON.");

    private InputException NotTheService(string problem) =>
        new(place, problem, "Give the address of a running dta-market, such as http://localhost:5080.");

    private T Send<T>(HttpMethod method, string path, string? body, Func<HttpContent, T> read)
    {
        for (var away = Stopwatch.StartNew(); ; Thread.Sleep(500))
        {
            try
            {
                using var request = new HttpRequestMessage(method, path);
                request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
                using var response = http.Send(request, HttpCompletionOption.ResponseHeadersRead);
                if (response.IsSuccessStatusCode)
                {
                    hasAnswered = true;
                    return read(response.Content);
                }

                if ((int)response.StatusCode is not (502 or 503 or 504) || !hasAnswered || away.Elapsed > Patience)
                {
                    throw Refusal(response);
                }
            }
            catch (Exception error) when (error is HttpRequestException or HttpIOException or TaskCanceledException)
            {
                if (!hasAnswered || away.Elapsed > Patience)
                {
                    throw NotTheService($"It cannot be reached: {error.Message.TrimEnd('.')}.");
                }
            }
        }
    }

    private InputException Refusal(HttpResponseMessage response) => DetailOf(response) switch
    {
        null => NotTheService($"It answered {(int)response.StatusCode} {response.ReasonPhrase}."),
        var detail when response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden =>
            new(place, detail, Remedy),
        var detail => new(place, detail, "Mend that, or solve without --server."),
    };
}
