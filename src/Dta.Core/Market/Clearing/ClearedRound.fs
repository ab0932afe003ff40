namespace Dta.Core.Market

open System.Collections.Generic

/// What one bidder gets in a round with clearing prices.
type Grant =
    {
        Won: bool
        /// The offer that they won, or got free of charge for want of a free route; otherwise -1.
        Offer: int
        /// When they leave.
        Step: int
        ChargeCents: int64
        /// What the option won is worth to them, and what its shift costs them.
        ValueCents: int64
        ShiftCents: int64
    }

/// The least amount with which a loser would have won.
type WinningBid = { Offer: int; Cents: int64 }

/// A round with clearing prices, up to its traffic.
[<ReferenceEquality>]
type ClearedRound =
    {
        /// By bidder.
        Grants: Grant[]
        /// By bidder: none for a winner, and where no amount would have won.
        WinningBids: Lazy<WinningBid option[]>
        /// By pool.
        PriceCents: int[]
        /// The value by which the winners fall short of the linear program.
        LostCents: float
        Waits: Waits
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ClearedRound =
    let private grant (road: RoadAuction) (prices: int[]) (bid: FlexibleBidder) (option: int) =
        if option = Auction.Nothing then
            {
                Won = false
                Offer = -1
                Step = bid.Bidder.Step
                ChargeCents = 0L
                ValueCents = 0L
                ShiftCents = 0L
            }
        else
            {
                Won = true
                Offer = bid.Bidder.Offers[road.Choice[option]]
                Step = road.Step[option]
                ChargeCents =
                    Auction.poolsOf road.Auction option
                    |> Array.sumBy (fun pool -> int64 prices[pool])
                ValueCents = int64 road.Auction.Cents[option]
                ShiftCents = FlexibleBids.shiftCents bid road.Step[option]
            }

    let private turnout (setup: MarketSetup) (seated: float[][]) (bids: FlexibleBidder[]) (grants: Grant[]) =
        let demand, holders = Array.map Array.copy seated, Turnout.noHolders setup

        for { Bidder = bidder }, grant in Array.zip bids grants do
            if grant.Won then
                let rates = demand[bidder.Trip]
                holders[grant.Offer][grant.Step] <- holders[grant.Offer][grant.Step] + 1.0

                if grant.Step <> bidder.Step then
                    rates[bidder.Step] <- max 0.0 (rates[bidder.Step] - 1.0)
                    rates[grant.Step] <- rates[grant.Step] + 1.0

        { Demand = demand; Holders = holders }

    /// Losers with no free route take the first of the permits that were given for their trip and step.
    let private withFreePermits (setup: MarketSetup) (waits: Waits) (bids: FlexibleBidder[]) (grants: Grant[]) =
        let byDeparture =
            waits.Given
            |> Array.groupBy (fun given -> setup.Offers[given.Offer].Trip, given.WantedStep)
            |> readOnlyDict

        let served = Dictionary<int * int, float>()

        let serve ({ Bidder = bidder }: FlexibleBidder) (grant: Grant) =
            match byDeparture.TryGetValue((bidder.Trip, bidder.Step)) with
            | true, given when not grant.Won ->
                let ahead = served.GetValueOrDefault((bidder.Trip, bidder.Step))
                let mutable at = 0
                let mutable covered = given[0].Vehicles
                served[(bidder.Trip, bidder.Step)] <- ahead + 1.0

                // Forecast vehicles come in fractions, so a traveler goes with the permit that covers their middle.
                while covered < ahead + 0.5 && at < given.Length - 1 do
                    at <- at + 1
                    covered <- covered + given[at].Vehicles

                { grant with Offer = given[at].Offer; Step = given[at].GrantedStep }
            | _ -> grant

        Array.map2 serve bids grants

    let private winningBid (forecast: Forecast) (entryCents: float[]) (bid: FlexibleBidder) =
        let setup = forecast.Setup
        let struct (first, last) = FlexibleBids.windows setup bid
        let mutable best = -1
        let mutable least = infinity

        for offer in bid.Bidder.Offers do
            for window in first..last do
                let step = FlexibleBids.payableStep forecast bid offer window

                if step <> FlexibleBids.NoStep then
                    let mutable entry = 0.0

                    for bottleneck in setup.Offers[offer].Via do
                        entry <- entry + entryCents[setup.Pool(bottleneck, step)]

                    // A cent more, since a tie goes by lot.
                    let cents = entry + float (FlexibleBids.shiftCents bid step) + 1.0
                    best <- if cents < least then offer else best
                    least <- min cents least

        if best < 0 then None else Some { Offer = best; Cents = int64 least }

    /// `seated` is the demand with the bidders in it. Their order, which the caller must fix, is shuffled by the seed.
    let clear (forecast: Forecast) (seed: int) (seated: float[][]) (bidders: FlexibleBidder[]) : ClearedRound =
        let setup, lots = forecast.Setup, Genetic.generator seed -2 0
        let order = Array.init bidders.Length id
        lots.Shuffle order
        let bids = order |> Array.map (Array.get bidders)
        let road = FlexibleBids.auction forecast bids
        let cleared = Clearing.clear lots road.Auction
        let grants = Array.map2 (grant road cleared.PriceCents) bids cleared.Won
        let waits = Waiting.place setup (turnout setup seated bids grants)

        let winningBids () =
            let entry = Clearing.entryCents road.Auction cleared

            Array.map2 (fun bid (grant: Grant) -> if grant.Won then None else winningBid forecast entry bid) bids grants

        {
            Grants = withFreePermits setup waits bids grants |> Array.permute (Array.get order)
            WinningBids = lazy (winningBids () |> Array.permute (Array.get order))
            PriceCents = cleared.PriceCents
            LostCents = max 0.0 (cleared.BoundCents - float (Auction.value road.Auction cleared.Won))
            Waits = waits
        }
