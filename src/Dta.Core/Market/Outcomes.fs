namespace Dta.Core.Market

open Dta.Core.Equilibrium

type Verdict =
    | Won = 0
    /// Every bid met a pool that sold out to amounts at least as high.
    | Outbid = 1
    /// Every bid met a pool that sold out, but not all of them to higher amounts.
    | SoldOut = 2
    /// Permits were left for one of the bids.
    | Unsold = 3

/// What became of one bidder.
type BidderOutcome =
    {
        Verdict: Verdict
        /// The bid that won, or the one that came closest.
        Bid: int
        /// The pool that stood in its way, or -1.
        Pool: int
        /// The route won, or else the quickest free one at that step.
        Connectors: int[]
        ExpectedSteps: float
    }

/// What became of one pool.
type PoolOutcome =
    {
        Sold: int
        /// Trips that used it free of charge.
        Released: float
        /// -1 if none was sold.
        LowestCents: int64
    }

module Outcomes =
    let pools (round: Round) (result: Appraisal) : PoolOutcome[] =
        let setup = round.Setup

        let pools =
            Array.create setup.PoolCount { Sold = 0; Released = 0.0; LowestCents = -1L }

        for bid in round.Ranked |> Array.filter (Bits.has result.Allocation) do
            for pool in round.TimedOffers[round.Bids[bid].TimedOffer].Pools do
                pools[pool] <- { pools[pool] with Sold = pools[pool].Sold + 1; LowestCents = round.Bids[bid].Cents }

        Turnout.released setup result.Traffic
        |> Array.map2 (fun pool released -> { pool with Released = released }) pools

    let private whyLost (round: Round) (pools: PoolOutcome[]) (bid: int) =
        let full =
            round.TimedOffers[round.Bids[bid].TimedOffer].Pools
            |> Array.filter (fun pool -> pools[pool].Sold >= round.Capacity[pool])

        if full.Length = 0 then
            Verdict.Unsold, bid, -1
        else
            let dearest = full |> Array.maxBy (fun pool -> pools[pool].LowestCents)

            (if pools[dearest].LowestCents >= round.Bids[bid].Cents then
                 Verdict.Outbid
             else
                 Verdict.SoldOut),
            bid,
            dearest

    let bidders (round: Round) (result: Appraisal) (pools: PoolOutcome[]) : BidderOutcome[] =
        Allocations.wonBy round result.Allocation
        |> Array.mapi (fun index won ->
            let bidder = round.Bidders[index]
            let group = result.Traffic.Groups[round.Setup.CohortOf(bidder.Trip, bidder.Step)]
            let at = bidder.Step + 1 - group.First

            let (verdict, bid, pool), (route: Route) =
                if won >= 0 then
                    let offer = round.TimedOffers[round.Bids[won].TimedOffer].Offer
                    (Verdict.Won, won, -1), group.Priced[offer - round.Setup.Trips[bidder.Trip].Offers[0]]
                else
                    [| round.FirstBid[index] .. round.FirstBid[index + 1] - 1 |]
                    |> Array.map (whyLost round pools)
                    |> Array.maxBy (fun (verdict, bid, _) -> int verdict, round.Bids[bid].Cents),
                    group.Free |> Array.minBy (fun route -> Route.cost route at)

            {
                Verdict = verdict
                Bid = bid
                Pool = pool
                Connectors = route.Connectors
                ExpectedSteps = route.Times[at]
            })
