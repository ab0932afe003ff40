namespace Dta.Market.Storage;

/// <summary>
/// Deletes a traveler. The ledger, and the bids that reproduce a published round, stay under an id that no longer leads
/// to anyone.
/// </summary>
internal sealed class AccountErasure(Database database)
{
    /// <summary>No account's own name can start with a parenthesis.</summary>
    public const string Name = "(deleted)";

    /// <summary>The account comes with a new stamp, which ends its sessions.</summary>
    public Task EraseAsync(Account account, DateTimeOffset now) => database.WriteAsync(async session =>
    {
        Task<List<string>> IdsAsync(string sql, params object?[] more) =>
            session.QueryAsync(sql, row => row.Text(), [account.Id, .. more]);

        foreach (var series in await IdsAsync("SELECT series_id FROM standing_bids WHERE traveler = $1 ORDER BY 1"))
        {
            await SeriesStore.LockAsync(session, series);
        }

        await session.ExecuteAsync("DELETE FROM standing_bids WHERE traveler = $1", account.Id);
        foreach (var round in await IdsAsync(
            """
            SELECT round_id FROM bids JOIN rounds ON rounds.id = round_id
            WHERE traveler = $1 AND state NOT IN ('published', 'voided') ORDER BY starts_at
            """))
        {
            await WithdrawAsync(session, round, account.Id, now);
        }

        foreach (var round in await IdsAsync(
            "SELECT round_id FROM permits WHERE traveler = $1 AND status = 'issued' AND valid_from > $2", now))
        {
            await PermitStore.HandBackAsync(session, round, account.Id, now);
        }

        await session.ExecuteAsync(
            """
            UPDATE accounts SET name = $2, name_key = '(' || id, password_hash = '', stamp = $3,
              password_changed_at = $4, disabled = 1, deleted = 1, external_id = NULL, skeleton = NULL
            WHERE id = $1
            """,
            account.Id, Name, account.Stamp, now);
        await session.ExecuteAsync("UPDATE audit SET detail = $2 WHERE subject = $1", account.Id, Name);
        await AuditTrail.AddAsync(session, new(now, Name, "account.delete", account.Id, Name));
    });

    private static async Task WithdrawAsync(Session session, string roundId, string traveler, DateTimeOffset now)
    {
        var round = await RoundStore.LockAsync(session, roundId);
        if (!RoundRules.TakesBids(round, now) && round.State != RoundState.Cancelled)
        {
            throw new RefusedException(
                Refusal.Conflict, $"Your bid in {round.Name} awaits its result. Try again once that is published.");
        }

        var withdrawn = await session.ExecuteAsync(
            "DELETE FROM bids WHERE round_id = $1 AND traveler = $2", roundId, traveler);
        await BidStore.CountAsync(session, roundId, -withdrawn);
    }
}
