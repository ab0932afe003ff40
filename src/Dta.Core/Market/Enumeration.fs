/// Every allocation that could be the best, for rounds that have few.
module Dta.Core.Market.Enumeration

open System.Collections.Generic

/// The winning bids of the bidders so far.
type private Partial = { Won: int list; Cents: int64 }

/// Gives up on a round whose few patterns would take long to list.
[<Literal>]
let private MostEffort = 20_000_000L

/// Allocations with the same number of winners in every timed offer cause the same traffic, so only the one with the most
/// revenue matters. Returns one for each such pattern, or nothing if there are more than `limit`.
let candidates (round: Round) (limit: int) : Allocation[] option =
    // A pattern is known by the sum of a random code for each winner's timed offer.
    let random = System.Random 1
    let codes = round.TimedOffers |> Array.map (fun _ -> random.NextInt64())
    let patterns = Dictionary<int64, Partial>(dict [ 0L, { Won = []; Cents = 0L } ])

    let poolsOf (bid: int) =
        round.TimedOffers[round.Bids[bid].TimedOffer].Pools

    let fits (partial: Partial) (pool: int) =
        partial.Won
        |> List.sumBy (fun bid -> if System.Array.IndexOf(poolsOf bid, pool) >= 0 then 1 else 0)
            <
            round.Capacity[pool]

    let mutable bidder = 0
    let mutable effort = 0L

    while bidder < round.Bidders.Length && patterns.Count <= limit && effort <= MostEffort do
        for KeyValue(code, partial) in Seq.toArray patterns do
            for bid in round.FirstBid[bidder] .. round.FirstBid[bidder + 1] - 1 do
                effort <- effort + 1L + int64 partial.Won.Length

                if patterns.Count <= limit && poolsOf bid |> Array.forall (fits partial) then
                    let key, cents =
                        code + codes[round.Bids[bid].TimedOffer], partial.Cents + round.Bids[bid].Cents

                    if not (patterns.ContainsKey key) || patterns[key].Cents < cents then
                        patterns[key] <- { Won = bid :: partial.Won; Cents = cents }

        bidder <- bidder + 1

    let allocation (partial: Partial) =
        let bits = Bits.none round
        partial.Won |> List.iter (Bits.flip bits)
        bits

    if bidder = round.Bidders.Length && patterns.Count <= limit then
        Some(patterns.Values |> Seq.map allocation |> Seq.toArray)
    else
        None
