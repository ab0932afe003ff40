namespace Dta.Market.Storage;

/// <summary>The keys behind cookies and tokens. Being in the database, they outlive restarts and span nodes.</summary>
internal sealed class KeyStore(Database database)
{
    public Task<List<string>> ListAsync() => database.QueryAsync("SELECT xml FROM protection_keys", row => row.Text());

    public Task AddAsync(string name, string xml) =>
        database.WriteAsync(session => session.ExecuteAsync("INSERT INTO protection_keys VALUES ($1, $2)", name, xml));
}
