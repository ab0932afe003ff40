/// Bottlenecks for a network that has no market yet, read from the system optimum.
module Dta.Core.Market.Proposal

open Dta.Core
open Dta.Core.Equilibrium

type Suggestion =
    {
        Bottleneck: Bottleneck
        /// What the optimum's prices would charge on it, in vehicle steps.
        Tolls: float
        /// The OD pairs whose quickest route crosses it.
        Users: int[]
    }

/// A further bottleneck may add this part to travel time before any bid is in: bids then put the permits to better use.
[<Literal>]
let private Leeway = 0.002

/// A stretch is overloaded if the optimum sends less than this part of its quickest-route traffic through it.
[<Literal>]
let private Overloaded = 0.99

/// The optimum's flows and prices are in single precision, so smaller amounts mean nothing.
[<Literal>]
let private Rounding = 1e-6

/// The stretches that the optimum prices and that quickest routes use, those that the quickest routes overload first,
/// then by their tolls. Each gets as many permits as the optimum sends through it in the busiest window.
let suggestions (optimum: Plan) (prices: Prices) (windowSteps: int) : Suggestion[] =
    let scenario, network = optimum.Scenario, optimum.Scenario.Network
    let trips = Group.demands scenario (fun row -> row.Start >= 0 && row.Rate > 0.0)
    let crossing = Array.create network.CellCount []

    for pair, _, _ as trip in trips do
        for connector in QuickestWays.route network scenario.Ways[scenario.Pairs[pair].To] scenario.Pairs[pair].From do
            crossing[network.To[connector]] <- trip :: crossing[network.To[connector]]

    let tolls (cell: int) =
        seq { 0 .. scenario.Steps - 1 }
        |> Seq.sumBy (fun step ->
            let at, leaving, present =
                step * network.CellCount + cell, optimum.Outflow[step][cell], optimum.Occupancy[step][cell]

            let entering = optimum.Occupancy[step + 1][cell] - present + leaving

            prices.Outflow[at] * leaving
            + prices.Inflow[at] * entering
            + prices.Storage[at] * (entering + network.WaveRatio[cell] * present))

    let suggest (cells: int[]) =
        let byWindow = Array.zeroCreate<float>(scenario.Steps / windowSteps + 1)

        for _, first, demand in crossing[cells[0]] do
            demand
            |> Array.iteri (fun at rate ->
                byWindow[(first + at - 1) / windowSteps] <- byWindow[(first + at - 1) / windowSteps] + rate)

        let part =
            (optimum.Outflow |> Array.sumBy (fun flows -> flows[Array.last cells]))
            / Array.sum byWindow

        let permits = int (min Permits.Most (ceil (part * Array.max byWindow - Rounding)))

        part < Overloaded,
        {
            Bottleneck = { Cells = cells; Permits = Array.create ((scenario.Steps - 1) / windowSteps + 1) permits }
            Tolls = Array.sumBy tolls cells
            Users = crossing[cells[0]] |> List.map (fun (pair, _, _) -> pair) |> List.toArray
        }

    RoadUse.stretches network
    |> Array.filter (fun cells -> not crossing[cells[0]].IsEmpty)
    |> Array.map suggest
    |> Array.filter (fun (_, suggestion) -> suggestion.Tolls > Rounding * optimum.VehicleSteps)
    |> Array.sortByDescending (fun (overloaded, suggestion) -> overloaded, suggestion.Tolls)
    |> Array.map snd

let private leavesFreeRoutes (scenario: Scenario) (chosen: Bottleneck[]) =
    let closed = Array.zeroCreate scenario.Network.CellCount

    chosen |> Seq.collect _.Cells |> Seq.iter (fun cell -> closed[cell] <- true)

    let ways =
        scenario.Sinks
        |> Array.map (QuickestWays.towards (QuickestRoutes.avoiding closed scenario.Network))

    scenario.Departures
    |> Array.forall (fun row -> row.Start < 0 || ways[row.Destination].Moves[row.Origin] >= 0)

/// Tries the suggestions in turn, and keeps up to `count` that leave every pair a free route and do traffic no harm. If
/// all do harm, it keeps the one that does least.
let choose
    (context: IRunContext)
    (trials: MarketTrials)
    (noMarket: Trial)
    (count: int)
    (ranked: Suggestion[])
    : Bottleneck[] =
    let tried, served = ResizeArray<Bottleneck[] * float>(), ResizeArray<int[]>()
    let mutable kept = noMarket

    for suggestion in ranked do
        let chosen = Array.append kept.Bottlenecks [| suggestion.Bottleneck |]

        let wanted =
            served.Count < count && tried.Count < 3 * count && not context.Interrupted

        if
            wanted
            && not (Seq.contains suggestion.Users served)
            && leavesFreeRoutes trials.Scenario chosen
        then
            let next = trials.Close(context, kept, chosen)
            tried.Add((chosen, next.Cost))

            if next.Cost <= kept.Cost * (1.0 + Leeway) then
                kept <- next
                served.Add suggestion.Users

    if served.Count = 0 && tried.Count > 0 then
        tried |> Seq.minBy snd |> fst
    else
        kept.Bottlenecks
