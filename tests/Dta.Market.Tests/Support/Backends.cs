using System.Globalization;

namespace Dta.Market.Tests;

/// <summary>A PostgreSQL and a Redis of our own, from the script that starts the local cluster.</summary>
internal sealed class Backends : IAsyncDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string postgresPort = Programs.FreePort().ToString(CultureInfo.InvariantCulture);
    private readonly string redisPort = Programs.FreePort().ToString(CultureInfo.InvariantCulture);

    public string Postgres { get; private set; } = "";

    public string Redis { get; private set; } = "";

    public async Task StartPostgresAsync() => Postgres = await RunAsync("start-postgres", folder.Path, postgresPort);

    public async Task StartRedisAsync() => Redis = await RunAsync("start-redis", folder.Path, redisPort);

    /// <summary>Stops it without a checkpoint, so that it must recover from its log.</summary>
    public Task CrashPostgresAsync() => RunAsync("stop-postgres", folder.Path);

    /// <summary>Stops it. It keeps nothing on disk, so it comes back empty.</summary>
    public Task StopRedisAsync() => RunAsync("stop-redis", folder.Path);

    /// <summary>Has Redis write a snapshot, with which it comes back until <see cref="DropRedisSnapshot"/>.</summary>
    public async Task SnapshotRedisAsync()
    {
        var start = Programs.Describe("redis-cli", ["-h", "127.0.0.1", "-p", redisPort, "SAVE"]);
        start.Environment["REDISCLI_AUTH"] = Redis.Split("password=")[1];
        if (await Programs.RunAsync(start) is { Output: not "OK\n" } run)
        {
            throw new InvalidOperationException(run.Output + run.Error);
        }
    }

    public void DropRedisSnapshot() => File.Delete(folder["dump.rdb"]);

    /// <summary>The connection string of a new, empty database.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        var name = $"test_{Guid.NewGuid():N}";
        await using var server = new PostgresDatabase(Postgres);
        await server.ReadAsync(session => session.ExecuteAsync($"CREATE DATABASE {name}"));
        return Postgres.Replace("Database=postgres", $"Database={name}", StringComparison.Ordinal);
    }

    public async ValueTask DisposeAsync()
    {
        await StopRedisAsync();
        await CrashPostgresAsync();
        folder.Dispose();
    }

    private static async Task<string> RunAsync(params string[] arguments)
    {
        var run = await Programs.RunAsync(
            Programs.Describe("bash", [Path.Combine(Repository.Root, "market", "cluster"), .. arguments]));
        return run.ExitCode == 0 ? run.Output.Trim() : throw new InvalidOperationException(run.Error);
    }
}
