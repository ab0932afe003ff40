using System.Text.Json;

namespace Dta.Market.Storage;

/// <summary>
/// The part of the second migration that SQL cannot do. Rounds that were already published get their permits, their
/// unsold stock and their ledger entries. It names its own columns, since later migrations may add others.
/// </summary>
internal static class FirstReleaseUpgrade
{
    public const int Version = 2;

    public static async Task RunAsync(Session session)
    {
        foreach (var table in (string[])["ledger", "settlements", "settled_entries"])
        {
            await session.ExecuteAsync(session.Database.AllowOnlyInserts(table));
        }

        await session.ExecuteManyAsync(
            "UPDATE accounts SET skeleton = $2 WHERE id = $1",
            await session.QueryAsync<object?[]>(
                "SELECT id, name FROM accounts", row => [row.Text(), NameSkeleton.Of(row.Text())]));

        var published = await session.QueryAsync(
            "SELECT id, steps, step_seconds, starts_at, published_at FROM rounds WHERE state = 'published'",
            row => (
                Round: new Round(
                    row.Text(), "", "", "", row.Int(), row.Double(), RoundSettings.Default, default, row.Time(), null),
                At: row.Time()));
        foreach (var (round, at) in published)
        {
            await IssueAsync(session, round, at);
        }
    }

    private static async Task IssueAsync(Session session, Round round, DateTimeOffset at)
    {
        var result = await session.FindAsync(
            "SELECT body FROM files WHERE owner = $1 AND name = 'result.json'",
            row => JsonSerializer.Deserialize<Result>(row.Bytes(), JsonSerializerOptions.Web), round.Id);
        var windows = result?.Permits ?? [];
        await PermitStore.AddStockAsync(session, round.Id, windows.Select(window => new PermitStock(
            window.Bottleneck, window.Window, window.StartStep, window.EndStep, window.Capacity - window.Sold)));

        var windowSteps = windows is [var first, ..] ? first.EndStep - first.StartStep : round.Steps;
        var permits = await session.QueryAsync(
            """
            SELECT traveler, origin, destination, departure_step, via, cells, seconds, charge_cents
            FROM outcomes JOIN bids USING (round_id, traveler) WHERE round_id = $1 AND won = 1
            """,
            row => PermitRules.Issue(round, row.Text(), PermitStore.ReadTrip(row), windowSteps, at) with
            {
                ChargeCents = row.Long(),
            },
            round.Id);
        await PermitStore.AddAsync(session, permits);
        await LedgerStore.ChargeAsync(session, round.Id, at);
    }

    private sealed record Result(WindowResult[] Permits);

    private sealed record WindowResult(
        string Bottleneck, int Window, int StartStep, int EndStep, int Capacity, int Sold);
}
