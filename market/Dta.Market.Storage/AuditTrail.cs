namespace Dta.Market.Storage;

internal sealed class AuditTrail(Database database)
{
    /// <summary>Adds an entry in the transaction of the change, so that neither exists without the other.</summary>
    public static Task AddAsync(Session session, AuditEntry? entry) => entry is null
        ? Task.CompletedTask
        : session.ExecuteAsync(
            "INSERT INTO audit VALUES ($1, $2, $3, $4, $5)",
            entry.At, entry.Actor, entry.Action, entry.Subject, entry.Detail);

    public Task<List<AuditEntry>> ListAsync(Page page) => database.QueryAsync(
        "SELECT at, actor, action, subject, detail FROM audit ORDER BY at DESC LIMIT $1 OFFSET $2",
        row => new AuditEntry(row.Time(), row.Text(), row.Text(), row.Text(), row.Text()),
        page.Limit, page.Offset);
}
