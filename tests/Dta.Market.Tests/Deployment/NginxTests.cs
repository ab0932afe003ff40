using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR.Client;

namespace Dta.Market.Tests;

/// <summary>Runs the example of docs/operation.md in Debian's nginx, with only addresses and paths replaced.</summary>
public sealed partial class NginxTests
{
    private const string Nginx = "/usr/sbin/nginx";

    /// <summary>SignalR holds a long poll for this long before it answers with nothing.</summary>
    private const int PollSeconds = 90;

    private static CancellationToken Stopping => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_documented_proxy_carries_secure_cookies_and_every_hub_transport()
    {
        Assert.SkipUnless(File.Exists(Nginx), "Debian's nginx is not installed.");
        using var folder = new ScratchFolder();
        using var certificate = Certificates.Write(folder, "market");
        await using var service = new ServerProcess(
            [.. ServerProcess.ForTests, "--DataDirectory", folder["data"], "--Proxies=127.0.0.1"]);
        var url = new Uri($"https://127.0.0.1:{Programs.FreePort()}");
        SocketsHttpHandler Handler() => new()
        {
            UseProxy = false,
            Expect100ContinueTimeout = Wait.Longest,
            SslOptions = { RemoteCertificateValidationCallback = (_, shown, _, _) => certificate.Equals(shown) },
        };
        using var nginx = Process.Start(Programs.Describe(
            Nginx, ["-p", folder.Path, "-e", folder["error.log"], "-c", Configure(folder, url, service.Url)]))!;
        try
        {
            await service.StartAsync();
            Assert.False(nginx.HasExited, File.ReadAllText(folder["error.log"]));
            using var browser = new HttpClient(Handler()) { BaseAddress = url };
            var session = await browser.PostAsJsonAsync(
                "/api/v1/session", new { name = "manager", password = ServerProcess.Password }, Stopping);
            Assert.Contains("secure", session.Headers.GetValues("Set-Cookie").Single());

            browser.DefaultRequestHeaders.ExpectContinue = true;
            using var upload = new ByteArrayContent(new byte[(32 << 20) + 1]);
            var tooLarge = await browser.PutAsync("/api/v1/scenarios/large", upload, Stopping);
            Assert.Contains("32 MiB", await tooLarge.Content.ReadAsStringAsync(Stopping));

            var manager = await service.ManagerAsync();
            foreach (var transport in Enum.GetValues<HttpTransportType>().Except([HttpTransportType.None]))
            {
                await AssertEventArrivesAsync(url, manager, transport, Handler);
            }
        }
        finally
        {
            nginx.Kill();
        }
    }

    private static async Task AssertEventArrivesAsync(
        Uri url, Caller manager, HttpTransportType transport, Func<SocketsHttpHandler> handler)
    {
        await using var hub = new HubConnectionBuilder().WithUrl(new Uri(url, "/hubs/market"), options =>
        {
            options.Transports = transport;
            options.AccessTokenProvider = () => Task.FromResult(manager.Token);
            options.HttpMessageHandlerFactory = _ => handler();
            options.WebSocketConfiguration = socket =>
            {
                socket.Proxy = null;
                socket.RemoteCertificateValidationCallback = handler().SslOptions.RemoteCertificateValidationCallback;
            };
        }).Build();
        var told = new TaskCompletionSource();
        hub.On<JsonNode>("Round", _ => told.TrySetResult());
        await hub.StartAsync(Stopping).WaitAsync(Wait.Longest, Stopping);
        await hub.InvokeAsync<JsonNode>("Watch", "", Stopping);

        await manager.OpenRoundAsync();

        await told.Task.WaitAsync(Wait.Longest, Stopping);
    }

    private static string Configure(ScratchFolder folder, Uri proxy, Uri service)
    {
        var example = File.ReadAllText(Path.Combine(Repository.Root, "docs/operation.md"))
            .Split("```nginx")[1].Split("```")[0];
        Assert.True(int.Parse(ReadTimeout().Match(example).Groups[1].ValueSpan, provider: null) > PollSeconds);
        example = Upstream().Replace(example, $"server {service.Authority};")
            .Replace("listen 443", $"listen {proxy.Authority}")
            .Replace("/etc/ssl", folder.Path).Replace("/var/log/nginx", folder.Path);
        Assert.Contains($"listen {proxy.Authority}", example);
        var scratch = string.Concat(
            from kind in (string[])["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            select $"{kind}_temp_path {folder[kind]};");
        return folder.Write(
            "nginx.conf", $"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {scratch} {example} }}");
    }

    [GeneratedRegex(@"server \S+:\d+;")]
    private static partial Regex Upstream();

    [GeneratedRegex(@"proxy_read_timeout (\d+)s;")]
    private static partial Regex ReadTimeout();
}
