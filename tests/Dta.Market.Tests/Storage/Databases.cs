namespace Dta.Market.Tests;

public sealed class SqliteStorageTests : StorageTests
{
    internal override Task<Database> CreateAsync() =>
        Task.FromResult<Database>(new SqliteDatabase(Folder[$"{Guid.NewGuid():N}.db"]));
}

public sealed class PostgresStorageTests(PostgresServer server) : StorageTests, IClassFixture<PostgresServer>
{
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
