namespace Dta.Market.Tests;

public sealed class SqliteStorageTests : StorageTests
{
    [Fact]
    public async Task Every_connection_asks_for_a_full_flush()
    {
        await using var database = await CreateAsync();

        Assert.Equal(1, await database.ReadAsync(session => session.CountAsync("PRAGMA fullfsync")));
        Assert.Equal(2, await database.WriteAsync(session => session.CountAsync("PRAGMA synchronous")));
    }

    internal override Task<Database> CreateAsync() =>
        Task.FromResult<Database>(new SqliteDatabase(Folder[$"{Guid.NewGuid():N}.db"]));
}

public sealed class PostgresStorageTests(PostgresServer server) : StorageTests, IClassFixture<PostgresServer>
{
    [Fact]
    public async Task A_backup_outlasts_the_limit_on_idle_transactions_when_its_target_is_slow()
    {
        var postgres = await server.Backends.NewDatabaseAsync();
        await using var source = new PostgresDatabase($"{postgres};Options=-c idle_in_transaction_session_timeout=1s");
        await using var target = new SqliteDatabase(Folder["slow.db"]);
        await Schema.MigrateAsync(source);
        await Schema.MigrateAsync(target);
        await new ScenarioStore(source).AddDocumentAsync("{}");
        Task<long> copy = null!;

        await target.WriteAsync(async _ =>
        {
            copy = DatabaseCopy.RunAsync(source, target);
            await Wait.UntilAsync(async () => copy.IsCompleted || await source.FindAsync(
                """
                SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'
                  AND state_change < now() - interval '1.2 seconds'
                """,
                _ => true));
        });

        Assert.Equal(1, await copy);
    }

    // A schema is much quicker to make than a database.
    internal override async Task<Database> CreateAsync()
    {
        var schema = $"test_{Guid.NewGuid():N}";
        var database = new PostgresDatabase($"{server.Backends.Postgres};Search Path={schema}");
        await database.WriteAsync(session => session.ExecuteAsync($"CREATE SCHEMA {schema}"));
        return database;
    }
}

public sealed class PostgresServer : IAsyncLifetime
{
    internal Backends Backends { get; } = new();

    public async ValueTask InitializeAsync() => await Backends.StartPostgresAsync();

    public ValueTask DisposeAsync() => Backends.DisposeAsync();
}
