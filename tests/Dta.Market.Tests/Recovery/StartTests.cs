using System.Text.RegularExpressions;

namespace Dta.Market.Tests;

public sealed class StartTests
{
    [Fact]
    public async Task The_first_start_prints_a_link_that_works_once_and_the_limits_hold()
    {
        using var data = new ScratchFolder();
        await using var server = new ServerProcess(
            "--DataDirectory", data.Path, "--Limits:SignInsPerMinute=6", "--Limits:ConnectionsPerAccount=1",
            "--Limits:RequestsPerSecond=5", "--Proxies=127.0.0.1");
        await server.StartAsync();
        await Wait.UntilAsync(() => server.Output.Contains("setup#token="));
        var token = Regex.Match(server.Output, $@"{Regex.Escape($"{server.Url}setup#token=")}(\S+)").Groups[1].Value;
        var anyone = server.Anonymous;
        Task<Reply> SetUp(string token, string name, string password = "long enough") =>
            anyone.PostAsync("setup", new { token, name, password });

        Assert.True((bool)(await anyone.GetAsync("session")).Json["needsSetup"]!);
        Assert.Contains("text/html", (await anyone.GetAsync("/setup")).Expect(200).Headers["Content-Type"]);
        Assert.Equal(403, (await SetUp("guess", "eve")).Status);
        Assert.Equal(400, (await SetUp(token, "ada", "short")).Status);
        Assert.Equal("manager", (string)(await SetUp(token, "ada")).Expect(201).Json["account"]!["role"]!);
        Assert.Equal(403, (await SetUp(token, "eve")).Status);
        Assert.False((bool)(await anyone.GetAsync("session")).Json["needsSetup"]!);

        var manager = await anyone.SignInAsync("ada", "long enough");
        await using var hub = await HubClient.ConnectAsync(manager);
        await Assert.ThrowsAnyAsync<Exception>(() => HubClient.ConnectAsync(manager));
        var guesses = await Task.WhenAll(
            Enumerable.Range(0, 13).Select(_ => anyone.PostAsync("tokens", new { name = "nobody", password = "x" })));
        Assert.Equal([401, 429], guesses.Select(reply => reply.Status).Distinct().Order());
        var proxied = await anyone.With("X-Forwarded-For", "127.0.0.2").With("X-Forwarded-Proto", "https")
            .PostAsync("session", new { name = "ada", password = "long enough" });
        Assert.Contains("secure", proxied.Expect(200).Headers["Set-Cookie"]);
        var calls = await Task.WhenAll(Enumerable.Range(0, 400).Select(_ => hub.CallAsync("Watch", "")));
        Assert.Equal([404, 429], calls.Select(reply => (int)reply["problem"]!["status"]!).Distinct().Order());

        var second = await Programs.RunServerAsync("--urls", "http://127.0.0.1:0", "--DataDirectory", data.Path);
        Assert.Equal(2, second.ExitCode);
        Assert.Contains("Stop the dta-market that uses it", second.Error);
    }

    [Fact]
    public async Task A_database_from_a_newer_version_is_refused_untouched()
    {
        using var data = new ScratchFolder();
        await using (var database = new SqliteDatabase(data["market.db"]))
        {
            await database.WriteAsync(session => session.ExecuteAsync(
                "CREATE TABLE schema_version (version BIGINT); INSERT INTO schema_version VALUES (1000)"));
        }

        var before = File.ReadAllBytes(data["market.db"]);

        var run = await Programs.RunServerAsync("--urls", "http://127.0.0.1:0", "--DataDirectory", data.Path);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("newer", run.Error);
        Assert.Equal(before, File.ReadAllBytes(data["market.db"]));
    }

    [Theory]
    [InlineData("--Cluster:SiloPort=many", "Cluster:SiloPort")]
    [InlineData("--ConnectionStrings:Redis=127.0.0.1:1", "ConnectionStrings:Postgres")]
    [InlineData("bakcup", "not a command")]
    public async Task A_bad_setting_is_named_and_nothing_starts(string setting, string message)
    {
        using var data = new ScratchFolder();

        var run = await Programs.RunServerAsync(setting, "--urls", "http://127.0.0.1:0", "--DataDirectory", data.Path);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
        Assert.Empty(Directory.GetFileSystemEntries(data.Path));
    }
}
