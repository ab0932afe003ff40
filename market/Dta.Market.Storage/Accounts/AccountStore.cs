namespace Dta.Market.Storage;

internal enum Role
{
    Traveler,
    Manager,
}

/// <summary><c>Stamp</c> changes with the password, and a cookie or token is valid only with the current one.</summary>
internal sealed record Account(
    string Id, string Name, Role Role, string PasswordHash, string Stamp, DateTimeOffset CreatedAt);

internal sealed class AccountStore(Database database)
{
    private const string Select = "SELECT id, name, role, password_hash, stamp, created_at FROM accounts";

    public Task<Account?> FindAsync(string id) => database.FindAsync($"{Select} WHERE id = $1", Read, id);

    public Task<Account?> FindByNameAsync(string name) =>
        database.FindAsync($"{Select} WHERE name_key = $1", Read, KeyOf(name));

    public Task<List<Account>> ListAsync(Role? role, string search, Page page) => database.QueryAsync(
        $"""
        {Select} WHERE role IN ($1, $2) AND name_key LIKE $3 ESCAPE '!' ORDER BY created_at DESC, id LIMIT $4 OFFSET $5
        """,
        Read,
        role ?? Role.Traveler, role ?? Role.Manager,
        $"%{KeyOf(search).Replace("!", "!!").Replace("%", "!%").Replace("_", "!_")}%", page.Limit, page.Offset);

    public Task<List<Account>> WithPasswordChangedSinceAsync(DateTimeOffset since) =>
        database.QueryAsync($"{Select} WHERE password_changed_at >= $1", Read, since);

    public Task<bool> HasManagerAsync() => database.ReadAsync(HasManagerAsync);

    public Task AddAsync(Account account, AuditEntry? audit) =>
        database.WriteAsync(session => AddAsync(session, account, audit));

    /// <summary>Adds the account unless there is a manager already, and spends every set-up token.</summary>
    public Task<bool> AddFirstManagerAsync(Account account, AuditEntry audit) => database.WriteAsync(async session =>
    {
        await session.ExecuteAsync(database.TakeGlobalLock);
        if (await HasManagerAsync(session))
        {
            return false;
        }

        await AddAsync(session, account, audit);
        await session.ExecuteAsync("DELETE FROM setup_tokens");
        return true;
    });

    public Task AddSetupTokenAsync(string token) =>
        database.WriteAsync(session => session.ExecuteAsync("INSERT INTO setup_tokens VALUES ($1)", Ids.Hash(token)));

    public Task<bool> IsSetupTokenAsync(string token) =>
        database.FindAsync("SELECT 1 FROM setup_tokens WHERE hash = $1", _ => true, Ids.Hash(token));

    public Task SetPasswordAsync(Account account, DateTimeOffset now, AuditEntry? audit) =>
        database.WriteAsync(async session =>
        {
            await session.ExecuteAsync(
                "UPDATE accounts SET password_hash = $2, stamp = $3, password_changed_at = $4 WHERE id = $1",
                account.Id, account.PasswordHash, account.Stamp, now);
            await AuditTrail.AddAsync(session, audit);
        });

    /// <summary>Stores a stronger hash of the same password, unless the password has changed meanwhile.</summary>
    public Task RehashAsync(Account account, string hash) => database.WriteAsync(session => session.ExecuteAsync(
        "UPDATE accounts SET password_hash = $3 WHERE id = $1 AND stamp = $2", account.Id, account.Stamp, hash));

    private static async Task AddAsync(Session session, Account account, AuditEntry? audit)
    {
        var added = await session.ExecuteAsync(
            "INSERT INTO accounts VALUES ($1, $2, $3, $4, $5, $6, $7, NULL) ON CONFLICT (name_key) DO NOTHING",
            account.Id, account.Name, KeyOf(account.Name), account.Role, account.PasswordHash, account.Stamp,
            account.CreatedAt);
        if (added == 0)
        {
            throw RefusedException.Field("name", "That name is taken. Choose another.", Refusal.Conflict);
        }

        await AuditTrail.AddAsync(session, audit);
    }

    private static Task<bool> HasManagerAsync(Session session) =>
        session.FindAsync("SELECT 1 FROM accounts WHERE role = $1 LIMIT 1", _ => true, Role.Manager);

    private static string KeyOf(string name) => name.Trim().ToUpperInvariant();

    private static Account Read(Row row) =>
        new(row.Text(), row.Text(), row.Name<Role>(), row.Text(), row.Text(), row.Time());
}
