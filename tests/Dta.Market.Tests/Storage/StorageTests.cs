namespace Dta.Market.Tests;

/// <summary>What must hold of either database.</summary>
public abstract partial class StorageTests : IAsyncLifetime
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 2, 12, 0, 0, TimeSpan.Zero);
    private static readonly AuditEntry Entry = new(Noon, "manager", "test", "subject", "");
    private static readonly Page All = new(500, 0);

    private Database database = null!;

    internal ScratchFolder Folder { get; } = new();

    public async ValueTask InitializeAsync()
    {
        database = await CreateAsync();
        await Schema.MigrateAsync(database);
    }

    public async ValueTask DisposeAsync()
    {
        await database.DisposeAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Nodes_that_start_together_migrate_once()
    {
        await using var empty = await CreateAsync();

        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Schema.MigrateAsync(empty)));

        var versions = await empty.QueryAsync("SELECT version FROM schema_version ORDER BY 1", row => row.Int());
        Assert.Equal(Enumerable.Range(1, Schema.Version), versions);
    }

    [Fact]
    public async Task A_newer_schema_is_refused()
    {
        await database.WriteAsync(s => s.ExecuteAsync("INSERT INTO schema_version VALUES ($1)", Schema.Version + 1));

        var error = await Assert.ThrowsAsync<InvalidDataException>(() => Schema.MigrateAsync(database));

        Assert.Contains("newer", error.Message);
    }

    [Fact]
    public async Task A_copy_covers_every_table()
    {
        var tables = await database.QueryAsync(
            database is SqliteDatabase
                ? "SELECT name FROM sqlite_master WHERE type = 'table'"
                : "SELECT CAST(tablename AS TEXT) FROM pg_tables WHERE schemaname = current_schema()",
            row => row.Text());

        Assert.Equal(tables.Order(), Schema.Tables.Append("schema_version").Order());
    }

    [Fact]
    public async Task A_copy_to_a_file_and_back_keeps_every_value_and_never_overwrites()
    {
        var (round, fence) = await ClaimedRoundAsync();
        await Rounds.PublishAsync(round.Id, fence, Result(275));
        await new AccountStore(database).AddAsync(NewAccount("Zoë '; --"), Entry);
        await using var file = new SqliteDatabase(Folder["copy.db"]);
        await using var restored = await CreateAsync();

        await DatabaseCopy.RunAsync(database, file);
        await DatabaseCopy.RunAsync(file, restored);
        await Assert.ThrowsAsync<InvalidDataException>(() => DatabaseCopy.RunAsync(file, restored));

        foreach (var table in Schema.Tables)
        {
            var sql = $"SELECT * FROM {table} ORDER BY 1";
            Assert.Equal(
                await database.QueryAsync(sql, row => row.Values()),
                await restored.QueryAsync(sql, row => row.Values()));
        }

        Assert.Equal(275, (await new RoundStore(restored).GetAsync(round.Id)).Totals!.RevenueCents);
    }

    [Fact]
    public async Task A_name_is_taken_whatever_its_case()
    {
        var accounts = new AccountStore(database);
        await accounts.AddAsync(NewAccount("Émile"), null);

        await AssertRefusedAsync(Refusal.Conflict, accounts.AddAsync(NewAccount("éMILE"), Entry));

        Assert.Equal("Émile", (await accounts.FindByNameAsync("ÉMILE"))!.Name);
        Assert.Empty(await new AuditTrail(database).ListAsync(All));
    }

    [Fact]
    public async Task A_search_takes_wildcards_as_letters()
    {
        var accounts = new AccountStore(database);
        await accounts.AddAsync(NewAccount("100% a_b"), null);
        await accounts.AddAsync(NewAccount("100 axb"), null);

        Assert.Single(await accounts.ListAsync(null, "0%", All));
        Assert.Single(await accounts.ListAsync(null, "A_B", All));
        Assert.Empty(await accounts.ListAsync(Role.Manager, "", All));
        await AssertRefusedAsync(Refusal.Invalid, accounts.ListAsync(null, "\0", All));
    }

    [Fact]
    public async Task Only_one_of_many_becomes_the_first_manager()
    {
        var accounts = new AccountStore(database);
        await accounts.AddSetupTokenAsync("secret");

        var added = await Task.WhenAll(Enumerable.Range(0, 6).Select(i =>
            accounts.AddFirstManagerAsync(NewAccount($"m{i}") with { Role = Role.Manager }, Entry)));

        Assert.Single(added, yes => yes);
        Assert.False(await accounts.IsSetupTokenAsync("secret"));
    }

    [Fact]
    public async Task Nodes_that_start_together_share_one_key_and_can_replace_it_later()
    {
        var keys = new KeyStore(database);

        await Task.WhenAll(Enumerable.Range(0, 4).Select(i => keys.AddAsync($"key-{i}", "first", Noon.AddSeconds(i))));
        await keys.AddAsync("next", "second", Noon.AddDays(88));

        Assert.Equal(["first", "second"], (await keys.ListAsync()).Order());
    }

    [Fact]
    public async Task Only_the_latest_claim_finishes_a_solve()
    {
        var (solves, files) = (new SolveStore(database), new FileStore(database));
        var document = await new ScenarioStore(database).AddDocumentAsync("{}");
        var solve = await solves.AddAsync(new("s1", "corridor", document, "{}", Noon), Entry);
        var (earlier, later) = ((await solves.ClaimAsync("s1"))!, (await solves.ClaimAsync("s1"))!);

        Assert.Equal(SolveState.Queued, solve.State);
        Assert.False(await solves.CheckpointAsync("s1", earlier.Fence, new StoredFile(FileStore.Checkpoint, [1])));
        Assert.True(await solves.CheckpointAsync("s1", later.Fence, new StoredFile(FileStore.Checkpoint, [2])));
        Assert.Equal([2], await files.FindAsync("s1", FileStore.Checkpoint));
        Assert.False(await solves.FinishAsync("s1", earlier.Fence, Noon, "earlier"));
        Assert.True(await solves.FinishAsync("s1", later.Fence, Noon, "later"));
        Assert.False(await solves.CancelAsync("s1", Entry));
        Assert.Equal("later", (await solves.GetAsync("s1")).Summary);
        Assert.Null(await solves.ClaimAsync("s1"));
        Assert.Null(await files.FindAsync("s1", FileStore.Checkpoint));
    }

    internal abstract Task<Database> CreateAsync();

    private static Account NewAccount(string name) => new(Ids.New(Ids.Account), name, Role.Traveler, "h", "s", Noon);

    private static async Task AssertRefusedAsync(Refusal expected, Task attempt) =>
        Assert.Equal(expected, (await Assert.ThrowsAsync<RefusedException>(() => attempt)).Refusal);
}
