namespace Dta.Core.Market

open System.Collections.Generic

/// A bidder who will leave at any step from Earliest to Latest. One who is not flexible has their own step for both.
type FlexibleBidder = { Bidder: Bidder; Earliest: int; Latest: int; EarlyCentsPerStep: float; LateCentsPerStep: float }

/// An auction with what its options mean on the road.
[<ReferenceEquality>]
type RoadAuction =
    {
        Auction: Auction
        /// By option: its place among its bidder's offers.
        Choice: int[]
        /// By option: the departure step.
        Step: int[]
    }

/// Turns bids into options: one for each via and each window in the bidder's range.
module FlexibleBids =
    /// A product of decimal costs that is meant to be whole may lie this many cents above.
    [<Literal>]
    let private RoundingCents = 1e-6

    /// A step for which no amount can be paid.
    [<Literal>]
    let NoStep = -1

    let inflexible (bidder: Bidder) : FlexibleBidder =
        {
            Bidder = bidder
            Earliest = bidder.Step
            Latest = bidder.Step
            EarlyCentsPerStep = 0.0
            LateCentsPerStep = 0.0
        }

    /// What leaving at `step` costs the bidder. It is rounded up, so that nobody pays more than an option is worth.
    let shiftCents (bid: FlexibleBidder) (step: int) : int64 =
        let late = float (step - bid.Bidder.Step)

        int64 (
            ceil (
                (if late > 0.0 then late * bid.LateCentsPerStep else -late * bid.EarlyCentsPerStep)
                - RoundingCents
            )
        )

    let windows (setup: MarketSetup) (bid: FlexibleBidder) : struct (int * int) =
        struct (bid.Earliest / setup.WindowSteps, bid.Latest / setup.WindowSteps)

    /// The first and last of the bidder's steps in a window, and the one nearest to their own.
    let private stepsIn (setup: MarketSetup) (bid: FlexibleBidder) (window: int) =
        let first = max bid.Earliest (window * setup.WindowSteps)
        let last = min bid.Latest ((window + 1) * setup.WindowSteps - 1)
        struct (first, last, System.Math.Clamp(bid.Bidder.Step, first, last))

    /// The bidder's cheapest step in a window at which the offer is not forecast to be slower than their free route,
    /// or NoStep.
    let payableStep (forecast: Forecast) (bid: FlexibleBidder) (offer: int) (window: int) : int =
        let setup = forecast.Setup
        let struct (first, last, nearest) = stepsIn setup bid window

        let captive =
            setup.Cohorts[setup.CohortOf(bid.Bidder.Trip, nearest)].FreeRoutes.Length = 0

        let nearestPayable (bound: int) (direction: int) =
            let mutable step = nearest

            while step <> bound + direction
                  && not captive
                  && forecast.SecondsSaved(offer, step) < 0.0 do
                step <- step + direction

            if step = bound + direction then NoStep else step

        match nearestPayable first -1 with
        | early when early = nearest -> nearest
        | early ->
            match nearestPayable last 1 with
            | NoStep -> early
            | late -> if early <> NoStep && shiftCents bid early <= shiftCents bid late then early else late

    /// The step and the value of a bidder's option. A slower route is worth nothing, so it is won only when it is free.
    let private optionIn (forecast: Forecast) (bid: FlexibleBidder) (choice: int) (window: int) =
        let amount = bid.Bidder.Cents[choice]
        let struct (_, _, nearest) = stepsIn forecast.Setup bid window

        match payableStep forecast bid bid.Bidder.Offers[choice] window with
        | step when step <> NoStep && amount >= shiftCents bid step -> struct (step, amount - shiftCents bid step)
        | _ -> struct (nearest, min 0L (amount - shiftCents bid nearest))

    /// Numbers the bundles as they come up. A bundle that needs a permit from a pool with none has the number -1.
    let private numbering (setup: MarketSetup) (bundles: ResizeArray<int[]>) =
        let byPools = Dictionary<int[], int>(HashIdentity.Structural)
        let known = Dictionary<int64, int>()

        let number (pools: int[]) =
            if pools |> Array.exists (fun pool -> setup.Permits[pool] = 0) then
                -1
            else
                if byPools.TryAdd(pools, bundles.Count) then
                    bundles.Add pools

                byPools[pools]

        fun (offer: int) (window: int) ->
            let key = int64 offer * int64 setup.Windows + int64 window

            if not (known.ContainsKey key) then
                known[key] <- number (setup.PoolsOf(offer, window * setup.WindowSteps))

            known[key]

    /// Options that are worth less than nothing are left out. Each bidder's come in order of their shift.
    let auction (forecast: Forecast) (bids: FlexibleBidder[]) : RoadAuction =
        let setup, bundles = forecast.Setup, ResizeArray<int[]>()
        let bundleOf = numbering setup bundles

        let bundle, cents, choices, steps =
            ResizeArray(), ResizeArray(), ResizeArray(), ResizeArray()

        let addWindow (bid: FlexibleBidder) (window: int) =
            for choice in 0 .. bid.Bidder.Offers.Length - 1 do
                let struct (step, value) = optionIn forecast bid choice window
                let number = bundleOf bid.Bidder.Offers[choice] window

                if value >= 0L && number >= 0 then
                    bundle.Add number
                    cents.Add(int value)
                    choices.Add choice
                    steps.Add step

        let add (_: int) (bid: FlexibleBidder) =
            let struct (first, last) = windows setup bid
            let own = bid.Bidder.Step / setup.WindowSteps

            for distance in 0 .. max (own - first) (last - own) do
                if own - distance >= first then
                    addWindow bid (own - distance)

                if distance > 0 && own + distance <= last then
                    addWindow bid (own + distance)

            cents.Count

        let firstOption = Array.scan add 0 bids

        {
            Auction =
                {
                    Permits = setup.Permits
                    Bundles = bundles.ToArray()
                    FirstOption = firstOption
                    Bundle = bundle.ToArray()
                    Cents = cents.ToArray()
                }
            Choice = choices.ToArray()
            Step = steps.ToArray()
        }
