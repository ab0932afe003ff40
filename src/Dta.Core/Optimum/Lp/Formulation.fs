namespace Dta.Core.Lp

open Dta.Core
open Dta.Core.Modeling

/// The linear program of chapter 3, with one commodity per destination, and the parts that a caller reads back.
[<NoEquality; NoComparison>]
type Formulation =
    {
        Model: Model
        /// The part of x that stays where it is, by step, cell and destination.
        Staying: Decisions<struct (int * int * int)>
        /// y, by step, connector and destination.
        Flow: Decisions<struct (int * int * int)>
        /// Each family of shared limits, with the numbers of its rows.
        Limits: (Constraints * int[]) list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Formulation =
    /// The destinations that vehicles have, each with the first step at which they can stand in each cell.
    let private commodities (scenario: Scenario) : (int * int[])[] =
        scenario.Departures
        |> Array.map _.Destination
        |> Array.distinct
        |> Array.map (fun d ->
            let earliest = Scenario.earliestVisits scenario d
            earliest[scenario.Sinks[d]] <- System.Int32.MaxValue
            d, earliest)

    /// At most this many variables, found without making them.
    let size (scenario: Scenario) : int64 =
        let network = scenario.Network

        let ofCell (cell: int) (first: int) =
            max 0L (int64 scenario.Steps + 1L - int64 first)
            * int64 (1 + network.Leaving[cell].Length)

        commodities scenario |> Array.sumBy (snd >> Array.mapi ofCell >> Array.sum)

    /// Variables exist only where a vehicle can be, and flows only on green, into open cells and towards the
    /// destination.
    let private keys (scenario: Scenario) (commodities: (int * int[])[]) =
        let network = scenario.Network

        let places =
            [|
                for t in 0 .. scenario.Steps do
                    for d, earliest in commodities do
                        for i in 0 .. network.CellCount - 1 do
                            if earliest[i] <= t then
                                struct (t, i, d)
            |]

        let moves =
            [|
                for struct (t, i, d) in places do
                    if t < scenario.Steps && Network.isGreen network i t then
                        for connector in network.Leaving[i] do
                            let into = network.To[connector]

                            if Scenario.reaches scenario d into && not (CellLimits.isClosed network into t) then
                                struct (t, connector, d)
            |]

        places, moves

    /// The vehicles for a destination that first stand in a cell at a step.
    let private demandOf (scenario: Scenario) : int -> int -> int -> float =
        let rows =
            scenario.Departures
            |> Array.groupBy (fun row -> struct (row.Origin, row.Destination))
            |> dict

        fun t i d ->
            match rows.TryGetValue(struct (i, d)) with
            | true, found ->
                found
                |> Array.sumBy (fun row -> if row.Start < t && t <= row.End then row.Rate else 0.0)
            | _ -> 0.0

    /// The program whose objective also charges `prices` for the limits, as (4-19) does.
    let priced (prices: Prices option) (scenario: Scenario) : Formulation =
        let network = scenario.Network
        let commodities = commodities scenario
        let places, moves = keys scenario commodities
        let stay = Decisions.nonNegative "stay" places
        let y = Decisions.nonNegative "y" moves
        let demand = demandOf scenario

        let flowOn (connectors: int[]) t d =
            connectors |> Linear.sumBy (fun c -> y.OrZero(struct (t, c, d)))

        let outflow t i d = flowOn network.Leaving[i] t d
        let inflow t i d = flowOn network.Entering[i] t d
        let staying t i d = stay.OrZero(struct (t, i, d))
        // (3-6) holds because what stays is never negative. That halves the rows, and leaves a network.
        let occupancy t i d = staying t i d + outflow t i d

        let total (ofDestination: int -> Linear) =
            commodities |> Linear.sumBy (fst >> ofDestination)

        // (3-3) and (3-4). Sinks cost nothing and hold anything, so (3-5) needs no rows.
        let conservation =
            Constraints.forAll "conservation" places (fun (struct (t, i, d)) ->
                occupancy t i d == staying (t - 1) i d + inflow (t - 1) i d + demand t i d)

        let limit (name: string) (kind: LimitKind) (rule: int -> int -> Constraint) =
            let rows =
                [|
                    for t in 0 .. scenario.Steps - 1 do
                        for i in 0 .. network.CellCount - 1 do
                            if Limit.canBind network (Limit.number network kind t i) then
                                struct (t, i)
                |]

            Constraints.forAll name rows (fun (struct (t, i)) -> rule t i),
            rows |> Array.map (fun (struct (t, i)) -> Limit.number network kind t i)

        let limits =
            [ // (3-7) and (3-10)
                limit "outflow" LimitKind.Outflow (fun t i -> total (outflow t i) <== CellLimits.outflow network i t)
                // (3-8)
                limit "inflow" LimitKind.Inflow (fun t i -> total (inflow t i) <== CellLimits.inflow network i t)
                // (3-9)
                limit "storage" LimitKind.Storage (fun t i ->
                    total (inflow t i) + network.WaveRatio[i] * total (occupancy t i)
                    <== CellLimits.storage network i)
            ]

        // (3-2), in steps
        let travelTime = places |> Linear.sumBy (fun (struct (t, i, d)) -> occupancy t i d)

        let tolls (prices: Prices) =
            places
            |> Seq.filter (fun (struct (t, _, _)) -> t < scenario.Steps)
            |> Linear.sumBy (fun (struct (t, i, d)) ->
                let paid (c: int) =
                    let cost = MoveCost.move network prices i network.To[c] t
                    if cost < infinity then cost * y.OrZero(struct (t, c, d)) else Linear.zero

                MoveCost.storage network prices i t * occupancy t i d
                + Linear.sumBy paid network.Leaving[i])

        let model =
            Model.minimize (travelTime + (prices |> Option.map tolls |> Option.defaultValue Linear.zero))
            |> Model.over stay
            |> Model.over y
            |> Model.subjectTo conservation

        {
            Model =
                limits
                |> List.fold (fun model (family, _) -> Model.subjectTo family model) model
            Staying = stay
            Flow = y
            Limits = limits
        }

    let create (scenario: Scenario) : Formulation = priced None scenario

    /// The basis in which every vehicle takes its cheapest trip and no shared limit binds. From there the simplex
    /// method is left only with the congestion.
    let cheapestTripsBasis (scenario: Scenario) (prices: Prices) (lp: Formulation) : Basis =
        let network = scenario.Network
        let flows = Array.create lp.Flow.Keys.Count Standing.AtLeast
        let stays = Array.create lp.Staying.Keys.Count Standing.Basic
        let later = Array.init scenario.DestinationCount (Certificate.finalCosts scenario)
        let now = Array.map Array.copy later
        let destinations = scenario.Departures |> Array.map _.Destination |> Array.distinct
        let mutable step, move = scenario.Steps, flows.Length - 1

        // Both lists of keys are in order of step, destination and cell.
        for place in stays.Length - 1 .. -1 .. 0 do
            let struct (t, i, d) = lp.Staying.Keys[place]

            while step > t do
                step <- step - 1

                for each in destinations do
                    now[each].CopyTo(later[each], 0)
                    Certificate.cheapestFrom network prices step later[each] now[each]

            let leavesHere (struct (mt, connector, md)) =
                mt = t && md = d && network.From[connector] = i

            let mutable best, cost = -1, later[d][i]

            while move >= 0 && leavesHere lp.Flow.Keys[move] do
                let struct (_, connector, _) = lp.Flow.Keys[move]
                let into = network.To[connector]
                let trip = MoveCost.move network prices i into t + later[d][into]

                if trip < cost then
                    best <- move
                    cost <- trip

                move <- move - 1

            if best >= 0 then
                flows[best] <- Standing.Basic
                stays[place] <- Standing.AtLeast

        {
            OfDecisions = Map [ "stay", stays; "y", flows ]
            OfConstraints = Map [ "conservation", Array.create stays.Length Standing.AtLeast ]
        }

    /// The solution's flows by step, which may break limits if the solver was stopped or is inexact.
    let flows (scenario: Scenario) (lp: Formulation) (solution: Solution) : MoveTable =
        let table = Array.init scenario.Steps (fun _ -> ResizeArray())

        solution.Values lp.Flow
        |> Array.iteri (fun position vehicles ->
            if vehicles > Limit.SolverNoise then
                let struct (t, connector, d) = lp.Flow.Keys[position]
                table[t].Add { Connector = connector; Destination = d; Value = vehicles })

        table |> Array.map _.ToArray()

    /// The limits that have a price, and their prices.
    let prices (lp: Formulation) (solution: Solution) : int[] * float[] =
        lp.Limits
        |> Seq.collect (fun (family, numbers) -> solution.Duals family |> Seq.map Limit.priceOfDual |> Seq.zip numbers)
        |> Seq.filter (fun (_, price) -> price > 0.0)
        |> Seq.toArray
        |> Array.unzip
