namespace Dta.Market.Storage;

/// <summary>The keys behind cookies and tokens. Being in the database, they outlive restarts and span nodes.</summary>
internal sealed class KeyStore(Database database)
{
    private static readonly TimeSpan Recently = TimeSpan.FromMinutes(2);

    public Task<List<string>> ListAsync() => database.QueryAsync("SELECT xml FROM protection_keys", row => row.Text());

    public Task ReplaceAsync(string xml, string replacement) => database.WriteAsync(session =>
        session.ExecuteAsync("UPDATE protection_keys SET xml = $2 WHERE xml = $1", xml, replacement));

    /// <summary>
    /// Adds a key unless another node has just added one. Nodes that start together would otherwise each use their own,
    /// and refuse one another's tokens until they next read the keys, a day later.
    /// </summary>
    public Task AddAsync(string name, string xml, DateTimeOffset now) => database.WriteAsync(async session =>
    {
        await session.ExecuteAsync(database.TakeGlobalLock);
        var recent = await session.CountAsync(
            "SELECT COUNT(*) FROM protection_keys WHERE created_at BETWEEN $1 AND $2", now - Recently, now + Recently);
        if (recent == 0)
        {
            await session.ExecuteAsync("INSERT INTO protection_keys VALUES ($1, $2, $3)", name, xml, now);
        }
    });
}
