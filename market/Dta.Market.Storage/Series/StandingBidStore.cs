namespace Dta.Market.Storage;

/// <summary>Standing bids, and the bids that they place. A bid that a traveler placed by hand is left alone.</summary>
internal sealed class StandingBidStore(Database database)
{
    private const string Select = "SELECT series_id, bid, monthly_cap_cents, paused FROM standing_bids";

    /// <summary>Places every active standing bid in a round that this transaction has just added.</summary>
    public static async Task PlaceAllAsync(
        Session session, Round round, Func<PlacedBid, bool> isValid, DateTimeOffset now)
    {
        var standing = await session.QueryAsync(
            $"{Select} JOIN accounts ON accounts.id = traveler WHERE series_id = $1 AND paused = 0 AND disabled = 0",
            Read, round.SeriesId);
        var spending = await SpendingAsync(session, round.SeriesId!, round.Locale.MonthOf(round.StartsAt), null);
        var bids = standing.Select(each => each.For(round, spending.GetValueOrDefault(each.Bid.Traveler), now));
        await BidStore.CountAsync(session, round.Id, await BidStore.AddAsync(session, bids.Where(isValid)));
    }

    public Task<StandingBid?> FindAsync(string seriesId, string traveler) =>
        database.FindAsync($"{Select} WHERE series_id = $1 AND traveler = $2", Read, seriesId, traveler);

    public Task<List<StandingBid>> ListAsync(string traveler) =>
        database.QueryAsync($"{Select} WHERE traveler = $1 ORDER BY series_id", Read, traveler);

    public Task<Spending> SpendingAsync(string seriesId, TimeRange month, string traveler) => database.ReadAsync(
        async session => (await SpendingAsync(session, seriesId, month, traveler)).GetValueOrDefault(traveler));

    /// <summary>
    /// Stores a standing bid, or with null removes it, and brings the series' open rounds into line. <c>fits</c> tells
    /// whether it is valid in a round, which may have an earlier market than the series.
    /// </summary>
    public Task PutAsync(
        string seriesId, string traveler, StandingBid? standing, Func<Round, bool> fits, DateTimeOffset now) =>
        database.WriteAsync(async session =>
        {
            await SeriesStore.LockAsync(session, seriesId);
            await session.ExecuteAsync(
                "DELETE FROM standing_bids WHERE series_id = $1 AND traveler = $2", seriesId, traveler);
            if (standing is not null)
            {
                await session.ExecuteAsync(
                    "INSERT INTO standing_bids VALUES ($1, $2, $3, $4, $5)",
                    seriesId, traveler, Row.ToJson(standing.Bid), standing.MonthlyCapCents, standing.Paused);
            }

            // All are withdrawn before any is placed, so that the cap goes to the earliest rounds.
            foreach (var round in await WithdrawAsync(session, seriesId, traveler, now))
            {
                if (standing is { Paused: false } && fits(round))
                {
                    await PlaceAsync(session, round, standing, now);
                }
            }
        });

    /// <summary>Withdraws what the standing bid placed, and returns the open rounds, locked.</summary>
    private static async Task<List<Round>> WithdrawAsync(
        Session session, string seriesId, string traveler, DateTimeOffset now)
    {
        List<Round> open = [];
        foreach (var id in await session.QueryAsync(
            "SELECT id FROM rounds WHERE series_id = $1 AND state = 'open' ORDER BY starts_at",
            row => row.Text(), seriesId))
        {
            var round = await RoundStore.LockAsync(session, id);
            if (RoundRules.TakesBids(round, now))
            {
                var withdrawn = await session.ExecuteAsync(
                    "DELETE FROM bids WHERE round_id = $1 AND traveler = $2 AND standing = 1", id, traveler);
                await BidStore.CountAsync(session, id, -withdrawn);
                open.Add(round);
            }
        }

        return open;
    }

    private static async Task PlaceAsync(Session session, Round round, StandingBid standing, DateTimeOffset now)
    {
        var traveler = standing.Bid.Traveler;
        var byHand = await session.CountAsync(
            "SELECT COUNT(*) FROM bids WHERE round_id = $1 AND traveler = $2", round.Id, traveler);
        if (byHand == 0)
        {
            var month = await SpendingAsync(session, standing.SeriesId, round.Locale.MonthOf(round.StartsAt), traveler);
            await BidStore.AddAsync(session, [standing.For(round, month.GetValueOrDefault(traveler), now)]);
            await BidStore.CountAsync(session, round.Id, 1);
        }
    }

    // One statement, so that a round published meanwhile counts either as a bid or as a charge.
    private static async Task<Dictionary<string, Spending>> SpendingAsync(
        Session session, string seriesId, TimeRange month, string? traveler)
    {
        Dictionary<string, Spending> spending = [];
        var bids = session.StreamAsync(
            $"""
            SELECT traveler, charge_cents, offers
            FROM rounds JOIN bids ON round_id = rounds.id LEFT JOIN outcomes USING (round_id, traveler)
            WHERE series_id = $1 AND $2 <= starts_at AND starts_at < $3 AND state <> 'cancelled' AND simulated = 0
              AND traveler {(traveler is null ? "<>" : "=")} $4
            """,
            row => (Traveler: row.Text(), Cost: ReadCost(row)), seriesId, month.Start, month.End, traveler ?? "");
        await foreach (var (bidder, cost) in bids)
        {
            var sum = spending.GetValueOrDefault(bidder);
            spending[bidder] = new(sum.ChargedCents + cost.ChargedCents, sum.CommittedCents + cost.CommittedCents);
        }

        return spending;
    }

    private static Spending ReadCost(Row row) => row.OptionalInt() is { } charged
        ? new(charged, 0)
        : new(0, (long)(100 * row.Json<Offer[]>().Max(offer => offer.Amount)));

    private static StandingBid Read(Row row) => new(row.Text(), row.Json<PlacedBid>(), row.Long(), row.Bool());
}
