/// Bids for experiments.
module Dta.Core.Market.SimulatedBids

open System

/// A traveler whose quickest route is free has less reason to bid, and does so this much more rarely.
[<Literal>]
let Reluctance = 0.1

/// The standard deviation of the logarithm of the values of time: nine in ten lie from 0.4 to 2 times their mean.
[<Literal>]
let ValueSpread = 0.5

/// What a minute of leaving early and of leaving late costs, in minutes of travel: the usual ratios of Vickrey's model.
[<Literal>]
let EarlyRatio = 0.5

[<Literal>]
let LateRatio = 2.0

/// Whether the trip's quickest route takes a permit at this step, or any route does, as a share that bids.
let private keenness (setup: MarketSetup) (trip: int) (step: int) =
    if setup.Cohorts[setup.CohortOf(trip, step)].NeedsPermit then
        1.0
    elif
        setup.Trips[trip].Offers
        |> Array.exists (fun offer -> setup.PoolsOf(offer, step).Length > 0)
    then
        Reluctance
    else
        0.0

/// By trip, then step: the travelers of the forecast who would bid.
let private bidding (setup: MarketSetup) (share: int -> int -> float) =
    setup.Trips
    |> Array.mapi (fun index trip ->
        trip.Demand
        |> Array.mapi (fun step vehicles -> if vehicles > 0.0 then share index step * vehicles else 0.0))

/// The first draw keeps this part of the spacing clear of both ends, so that rounding neither adds a bidder nor drops
/// the last.
[<Literal>]
let private EndMargin = 0.001

/// The trips and steps of `count` bidders. Evenly spaced draws follow the forecast more closely than independent ones.
let private draw (random: Random) (count: int) (bidding: float[][]) =
    let drawn = ResizeArray<int * int> count
    let spacing = Array.sumBy Array.sum bidding / float count
    let offset = EndMargin + (1.0 - 2.0 * EndMargin) * random.NextDouble()
    let mutable passed = 0.0

    for trip, vehicles in Array.indexed bidding do
        for step in 0 .. vehicles.Length - 1 do
            passed <- passed + vehicles[step]

            while drawn.Count < count && (float drawn.Count + offset) * spacing < passed do
                drawn.Add((trip, step))

    drawn.ToArray()

/// How many travelers of the forecast would bid if all with a reason to did.
let interested (setup: MarketSetup) : float =
    bidding setup (keenness setup) |> Array.sumBy Array.sum

/// The trip's quickest offer, and the others that are no longer than its free route.
let private attractive (setup: MarketSetup) (trip: int) (step: int) =
    let offers, free =
        setup.Trips[trip].Offers, setup.Cohorts[setup.CohortOf(trip, step)].FreeRoutes

    offers
    |> Array.filter (fun offer ->
        offer = offers[0]
        || free.Length = 0
        || setup.Offers[offer].Connectors.Length <= free[0].Length)

/// `count` bidders, spread over trips and steps like the interested demand, of which there must be some. As in 7.4,
/// each has a uniform amount for every attractive offer, whatever time it saves.
let uniform (setup: MarketSetup) (seed: int) (count: int) (mostCents: int64) : Bidder[] =
    let random = Genetic.generator seed -1 0

    draw random count (bidding setup (keenness setup))
    |> Array.map (fun (trip, step) ->
        let offers = attractive setup trip step
        let cents = offers |> Array.map (fun _ -> random.NextInt64(mostCents + 1L))
        { Trip = trip; Step = step; Offers = offers; Cents = cents })

/// The offers that take a permit and are forecast to save time.
let private worthwhile (forecast: Forecast) (trip: int) (step: int) =
    forecast.Setup.Trips[trip].Offers
    |> Array.filter (fun offer ->
        forecast.SecondsSaved(offer, step) > 0.0
        && forecast.Setup.PoolsOf(offer, step).Length > 0)

let private gaining (forecast: Forecast) =
    bidding forecast.Setup (fun trip step ->
        if (worthwhile forecast trip step).Length > 0 then
            keenness forecast.Setup trip step
        else
            0.0)

/// How many of the interested travelers are forecast to save time with a permit.
let interestedInTime (forecast: Forecast) : float =
    gaining forecast |> Array.sumBy Array.sum

/// `count` such travelers, each with their value of time in cents a second. The values are lognormal with the market's
/// as their mean, and the amounts are what the forecast saving is worth at that value.
let byValueOfTime (forecast: Forecast) (seed: int) (count: int) : (Bidder * float)[] =
    let random = Genetic.generator seed -1 0

    draw random count (gaining forecast)
    |> Array.map (fun (trip, step) ->
        // Box and Muller.
        let normal =
            sqrt (-2.0 * log (1.0 - random.NextDouble()))
            * cos (Math.Tau * random.NextDouble())

        let value =
            forecast.Setup.ValueOfTimePerHour / 36.0
            * exp (ValueSpread * (normal - 0.5 * ValueSpread))

        let offers = worthwhile forecast trip step

        let cents (offer: int) =
            int64 (min (float Auction.MostCents) (Math.Round(value * forecast.SecondsSaved(offer, step))))

        { Trip = trip; Step = step; Offers = offers; Cents = Array.map cents offers }, value)

/// The round in which `count` such travelers bid, none of them flexible.
let clear (forecast: Forecast) (count: int) : ClearedRound =
    let bidders = byValueOfTime forecast 1 count |> Array.map fst
    ClearedRound.clear forecast 1 (Round.demandWith forecast.Setup bidders) (Array.map FlexibleBids.inflexible bidders)
