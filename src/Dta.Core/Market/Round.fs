namespace Dta.Core.Market

open Dta.Core

/// One traveler's bid: an amount in cents for each of some offers of one trip.
type Bidder = { Trip: int; Step: int; Offers: int[]; Cents: int64[] }

/// One amount for one offer: a bit of the string that the search works on.
[<Struct>]
type Bid = { Bidder: int; TimedOffer: int; Cents: int64 }

/// An offer at one departure step. Traffic depends only on how many win each timed offer, not on who they are.
type TimedOffer =
    {
        Offer: int
        Step: int
        /// The pools from which a winner takes a permit.
        Pools: int[]
        /// Highest first.
        Bids: int[]
    }

type Rules =
    {
        /// Whether unsold permits are given away, or their road stays shut.
        Release: bool
        TimeWeight: float
        RevenueWeight: float
    }

/// A market with its bids.
[<ReferenceEquality>]
type Round =
    {
        Setup: MarketSetup
        Rules: Rules
        Bidders: Bidder[]
        /// By bidder, and one more: their bids are FirstBid[bidder] .. FirstBid[bidder + 1] - 1.
        FirstBid: int[]
        Bids: Bid[]
        TimedOffers: TimedOffer[]
        /// All bids, highest first; of equal ones, the first in the order of the bidders.
        Ranked: int[]
        /// By pool.
        Capacity: int[]
        /// By trip, then departure step: the forecast after the bidders took their place in it.
        Demand: float[][]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Round =
    /// Less of a vehicle than this is what subtracting fractional rates leaves behind.
    [<Literal>]
    let private NoVehicle = 1e-12

    /// Each bidder is one vehicle of the forecast, taken from the nearest steps that have any left, the earlier of two
    /// first. Bidders beyond the forecast are extra demand.
    let seat (forecast: float[]) (bidders: float[]) : float[] =
        let left, needed = Array.copy forecast, Array.copy bidders

        let waiting =
            ResizeArray(seq { 0 .. needed.Length - 1 } |> Seq.filter (fun step -> needed[step] > 0.0))

        let mutable stocked =
            left |> Array.sumBy (fun vehicles -> if vehicles > 0.0 then 1 else 0)

        let mutable distance = 0

        while waiting.Count > 0 && stocked > 0 do
            for step in waiting do
                for from in [| step - distance; step + distance |] do
                    if from >= 0 && from < left.Length && left[from] > 0.0 then
                        let taken = min needed[step] left[from]
                        needed[step] <- needed[step] - taken
                        left[from] <- left[from] - taken

                        if left[from] < NoVehicle then
                            left[from] <- 0.0
                            stocked <- stocked - 1

            waiting.RemoveAll(fun step -> needed[step] < NoVehicle) |> ignore
            distance <- distance + 1

        Array.map2 (+) left bidders

    /// By trip, then departure step: the forecast after these bidders took their place in it.
    let demandWith (setup: MarketSetup) (bidders: Bidder[]) : float[][] =
        let counts =
            setup.Trips |> Array.map (fun _ -> Array.zeroCreate<float> setup.Scenario.Steps)

        for bidder in bidders do
            counts[bidder.Trip][bidder.Step] <- counts[bidder.Trip][bidder.Step] + 1.0

        Array.map2 (fun (trip: Trip) bidders -> seat trip.Demand bidders) setup.Trips counts

    /// The order of the bidders breaks ties and lays out the string, so the caller must fix it. One-point crossover
    /// works best when they are in order of departure.
    let create (setup: MarketSetup) (rules: Rules) (bidders: Bidder[]) : Round =
        let entries =
            bidders
            |> Array.mapi (fun index bidder ->
                Array.map2 (fun offer cents -> index, (offer, bidder.Step), cents) bidder.Offers bidder.Cents)
            |> Array.concat

        let ranked = Array.init entries.Length id

        let rank (bid: int) =
            let _, _, cents = entries[bid] in (-cents <<< 32) + int64 bid

        System.Array.Sort(Array.map rank ranked, ranked)

        let byTimedOffer =
            ranked
            |> Array.groupBy (fun bid -> let _, key, _ = entries[bid] in key)
            |> Array.sortBy fst

        let bids = Array.zeroCreate entries.Length

        let timedOffer (index: int) ((offer, step), members: int[]) =
            for bid in members do
                let bidder, _, cents = entries[bid]
                bids[bid] <- { Bidder = bidder; TimedOffer = index; Cents = cents }

            {
                Offer = offer
                Step = step
                Pools =
                    setup.Offers[offer].Via
                    |> Array.map (fun bottleneck -> setup.Pool(bottleneck, step))
                Bids = members
            }

        {
            Setup = setup
            Rules = rules
            Bidders = bidders
            FirstBid = bidders |> Array.scan (fun first bidder -> first + bidder.Offers.Length) 0
            TimedOffers = Array.mapi timedOffer byTimedOffer
            Bids = bids
            Ranked = ranked
            Capacity = setup.Permits
            Demand = demandWith setup bidders
        }

    /// What travel time adds to the objective (7-1), in currency units.
    let timeCost (round: Round) (vehicleSteps: float) : float =
        round.Rules.TimeWeight
        * round.Setup.ValueOfTimePerHour
        * Scenario.hours round.Setup.Scenario vehicleSteps

    /// (7-1).
    let objective (round: Round) (vehicleSteps: float) (revenueCents: int64) : float =
        timeCost round vehicleSteps
        - round.Rules.RevenueWeight * (float revenueCents / 100.0)
