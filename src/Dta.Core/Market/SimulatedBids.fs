/// Bids for experiments. As in 7.4, amounts are uniform and take no account of the time saved.
module Dta.Core.Market.SimulatedBids

/// A traveler whose quickest route is free has less reason to bid, and does so this much more rarely.
[<Literal>]
let Reluctance = 0.1

let private keenness (trip: Trip) =
    if trip.QuickestIsPriced then 1.0
    elif trip.Offers.Length > 0 then Reluctance
    else 0.0

/// How many travelers of the forecast would bid if all with a reason to did.
let interested (setup: MarketSetup) : float =
    setup.Trips |> Array.sumBy (fun trip -> keenness trip * Array.sum trip.Demand)

/// The trip's quickest offer, and the others that are no longer than its free route.
let private attractive (setup: MarketSetup) (trip: Trip) =
    let short (offer: int) =
        setup.Offers[offer].Connectors.Length <= trip.FreeRoutes[0].Length

    trip.Offers |> Array.filter (fun offer -> offer = trip.Offers[0] || short offer)

/// `count` bidders, spread over trips and steps like the interested demand, each with an amount for every attractive
/// offer of their trip. Some demand must be interested.
let generate (setup: MarketSetup) (seed: int) (count: int) (mostCents: int64) : Bidder[] =
    let random = Genetic.generator seed -1 0
    let bidders = ResizeArray<Bidder> count
    // Evenly spaced draws follow the forecast more closely than independent ones.
    let spacing, offset =
        interested setup / float count, 0.001 + 0.998 * random.NextDouble()

    let mutable passed = 0.0

    for index, trip in Array.indexed setup.Trips do
        let offers = attractive setup trip

        for step in 0 .. trip.Demand.Length - 1 do
            passed <- passed + keenness trip * trip.Demand[step]

            while bidders.Count < count && (float bidders.Count + offset) * spacing < passed do
                let cents = offers |> Array.map (fun _ -> random.NextInt64(mostCents + 1L))
                bidders.Add { Trip = index; Step = step; Offers = offers; Cents = cents }

    bidders.ToArray()
