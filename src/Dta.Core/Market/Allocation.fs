namespace Dta.Core.Market

open System.Collections.Generic
open System.Numerics

/// The binary string b of chapter 7, 64 bids to a word: a bit is set if its bid wins. None is ever changed.
type Allocation = uint64[]

module Bits =
    let none (round: Round) : Allocation =
        Array.zeroCreate ((round.Bids.Length + 63) / 64)

    let inline has (bits: uint64[]) (index: int) : bool =
        (bits[index >>> 6] >>> index) &&& 1UL <> 0UL

    let inline flip (bits: uint64[]) (index: int) : unit =
        bits[index >>> 6] <- bits[index >>> 6] ^^^ (1UL <<< index)

    let inline iter ([<InlineIfLambda>] action: int -> unit) (bits: uint64[]) : unit =
        for word in 0 .. bits.Length - 1 do
            let mutable rest = bits[word]

            while rest <> 0UL do
                action (word * 64 + BitOperations.TrailingZeroCount rest)
                rest <- rest &&& (rest - 1UL)

/// An allocation in the making. It takes only bids that keep it within (7-2) and (7-3).
type internal AllocationBuilder(round: Round) =
    let bits = Bits.none round
    let served = Array.zeroCreate<bool> round.Bidders.Length
    let left = Array.copy round.Capacity

    member _.Allocation: Allocation = bits

    member _.Offer(index: int) : unit =
        let bid = round.Bids[index]
        let pools = round.TimedOffers[bid.TimedOffer].Pools
        let mutable fits = not served[bid.Bidder]

        for pool in pools do
            fits <- fits && left[pool] > 0

        if fits then
            Bits.flip bits index
            served[bid.Bidder] <- true

            for pool in pools do
                left[pool] <- left[pool] - 1

    /// Offers the bids that are set in `wanted`, highest first.
    member this.OfferAll(wanted: uint64[]) : unit =
        for bid in round.Ranked do
            if Bits.has wanted bid then
                this.Offer bid

module Allocations =
    /// Each bid in turn, highest first, wins if its traveler has not won yet and its permits are left.
    let highestBid (round: Round) : Allocation =
        let builder = AllocationBuilder round
        round.Ranked |> Array.iter builder.Offer
        builder.Allocation

    /// The same among the bids for each trip's quickest route. They only take the place of those to whom the permits
    /// would be released, so they leave traffic much as it is.
    let usualRoutes (round: Round) : Allocation =
        let builder = AllocationBuilder round

        for bid in round.Ranked do
            let offer = round.TimedOffers[round.Bids[bid].TimedOffer].Offer
            let trip = round.Setup.Trips[round.Setup.Offers[offer].Trip]

            if trip.QuickestIsPriced && offer = trip.Offers[0] then
                builder.Offer bid

        builder.Allocation

    /// (7-21), greedily: of the bits that break a constraint, those of the lowest bids are cleared.
    let repair (round: Round) (bits: uint64[]) : Allocation =
        let builder = AllocationBuilder round
        builder.OfferAll bits
        builder.Allocation

    let revenue (round: Round) (allocation: Allocation) : int64 =
        let mutable cents = 0L

        for word in 0 .. allocation.Length - 1 do
            let mutable rest = allocation[word]

            while rest <> 0UL do
                cents <- cents + round.Bids[word * 64 + BitOperations.TrailingZeroCount rest].Cents
                rest <- rest &&& (rest - 1UL)

        cents

    /// By timed offer: its number of winners.
    let winners (round: Round) (allocation: Allocation) : float32[] =
        let counts = Array.zeroCreate<float32> round.TimedOffers.Length

        allocation
        |> Bits.iter (fun bid -> counts[round.Bids[bid].TimedOffer] <- counts[round.Bids[bid].TimedOffer] + 1.0f)

        counts

    /// By pool: the permits that these winners take.
    let sold (round: Round) (winners: float32[]) : float[] =
        let permits = Array.zeroCreate<float> round.Capacity.Length

        for timedOffer in 0 .. winners.Length - 1 do
            for pool in round.TimedOffers[timedOffer].Pools do
                permits[pool] <- permits[pool] + float winners[timedOffer]

        permits

    /// By bidder: their winning bid, or -1.
    let wonBy (round: Round) (allocation: Allocation) : int[] =
        let won = Array.create round.Bidders.Length -1
        allocation |> Bits.iter (fun bid -> won[round.Bids[bid].Bidder] <- bid)
        won

    /// Hands each timed offer's permits to its highest bidders who would otherwise win nothing. Traffic stays as it is. Every
    /// exchange moves a permit up the ranking, so they come to an end.
    let fair (round: Round) (allocation: Allocation) : Allocation =
        let bits, won = Array.copy allocation, wonBy round allocation
        let unsettled = Stack(seq { 0 .. round.TimedOffers.Length - 1 })

        while unsettled.Count > 0 do
            let bids = round.TimedOffers[unsettled.Pop()].Bids
            let mutable high = 0
            let mutable low = bids.Length - 1

            while high < low do
                if won[round.Bids[bids[high]].Bidder] >= 0 then
                    high <- high + 1
                elif not (Bits.has bits bids[low]) then
                    low <- low - 1
                else
                    let displaced = round.Bids[bids[low]].Bidder
                    Bits.flip bits bids[low]
                    Bits.flip bits bids[high]
                    won[displaced] <- -1
                    won[round.Bids[bids[high]].Bidder] <- bids[high]

                    for other in round.FirstBid[displaced] .. round.FirstBid[displaced + 1] - 1 do
                        if other <> bids[low] then
                            unsettled.Push round.Bids[other].TimedOffer

        bits
