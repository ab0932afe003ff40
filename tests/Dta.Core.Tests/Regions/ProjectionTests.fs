/// The published update against Hildreth's method on (5-1) to (5-10), written out row by row.
module Dta.Core.Tests.ProjectionTests

open System
open System.Collections.Generic
open Xunit
open Dta.Core
open Dta.Core.Gradient
open Dta.Core.Regions

type private Unknown =
    | X of slot: int * step: int
    | Y of arc: int * step: int

/// Two destinations, a signal, a fork and a merge, cut into two regions.
let private layout =
    let signal = Dta.Signal(3, 0, [| Dta.GreenWindow(0, 2) |])

    Dta
        .ScenarioBuilder("fork", 6.0, 7)
        .Source("in")
        .Road("fork", 3.0, 6.0, 1, 0.5, signal)
        .Road("left", 1.0, 2.0)
        .Road("right", 2.0, 3.0, 1, 0.5)
        .Road("join", 2.0, 4.0)
        .Sink("near")
        .Sink("far", 1.0)
        .Connect("in", "fork", "left", "join", "far")
        .Connect("fork", "right", "join")
        .Connect("right", "near")
        .Demand("in", "far", 2.0, 0, 3)
        .Demand("in", "near", 1.0, 1, 3)
        .Initial("left", "far", 1.5)
    |> Cases.build
    |> fun scenario -> RegionLayout.create scenario [| 0; 0; 0; 1; 1; 1; 1 |]

let private steps, network, streams =
    layout.Scenario.Steps, layout.Scenario.Network, layout.Streams

let private arcsWhere test =
    [ 0 .. layout.Tail.Length - 1 ] |> List.filter test

/// Each row is (terms, right-hand side), and means "at most".
let private rowsOf (problem: SubProblem) =
    let flows sign step arcs =
        [ for arc in arcs -> Y(arc, step), sign ]

    let demand slot step =
        layout.Scenario.Departures
        |> Array.filter (fun row -> row.Origin = streams.Cell[slot] && row.Destination = streams.Destination[slot])
        |> Array.sumBy (fun row -> if row.Start <= step && step < row.End then row.Rate else 0.0)

    let equal (terms, total) =
        [ terms, total; [ for unknown, factor in terms -> unknown, -factor ], -total ]

    [
        for slot in problem.Region.Slots do
            let leaving, entering =
                arcsWhere (fun arc -> layout.Tail[arc] = slot), arcsWhere (fun arc -> streams.Target[arc] = slot)

            yield! equal ([ X(slot, 0), 1.0 ], demand slot -1)

            for t in 0 .. steps - 1 do
                yield!
                    equal (
                        [ X(slot, t + 1), 1.0; X(slot, t), -1.0 ]
                        @ flows 1.0 t leaving
                        @ flows -1.0 t entering,
                        demand slot t
                    )

                yield (X(slot, t), -1.0) :: flows 1.0 t leaving, 0.0

        for t in 0 .. steps - 1 do
            for arc in problem.Moves do
                yield flows -1.0 t [ arc ], 0.0

                if not (Network.isGreen network (RegionLayout.fromCell layout arc) t) then
                    yield flows 1.0 t [ arc ], 0.0

            for cell in problem.Region.Cells do
                let entering, wave =
                    flows 1.0 t (arcsWhere (fun arc -> RegionLayout.toCell layout arc = cell)), network.WaveRatio[cell]

                let held =
                    [
                        for slot in problem.Region.Slots do
                            if streams.Cell[slot] = cell then
                                X(slot, t), wave
                    ]

                yield
                    flows 1.0 t (arcsWhere (fun arc -> RegionLayout.fromCell layout arc = cell)), network.MaxFlow[cell]

                yield entering, network.MaxFlow[cell]
                yield entering @ held, wave * network.MaxVehicles[cell]
    ]
    |> List.filter (fun (terms, limit) -> not terms.IsEmpty && limit < infinity)

/// Each unknown with its place in the table of flows.
let private placesOf (problem: SubProblem) =
    let stride = problem.Program.Stride

    [|
        for index, slot in Array.indexed problem.Region.Slots do
            for t in 0..steps -> X(slot, t), (problem.FirstOccupancy + index) * stride + t
        for index, arc in Array.indexed problem.Moves do
            for t in 0 .. steps - 1 -> Y(arc, t), (problem.FirstMove + index) * stride + t
    |]

let private hildreth (problem: SubProblem) (target: float[]) =
    let numbers =
        placesOf problem
        |> Array.mapi (fun number (unknown, _) -> unknown, number)
        |> dict

    let rows =
        [|
            for terms, limit in rowsOf problem -> [| for unknown, factor in terms -> numbers[unknown], factor |], limit
        |]

    let point, duals = Array.copy target, Array.zeroCreate rows.Length

    for _ in 1..4000 do
        for row in 0 .. rows.Length - 1 do
            let terms, limit = rows[row]

            let excess =
                Array.sumBy (fun (number, factor) -> factor * point[number]) terms - limit

            let change =
                max -duals[row] (excess / Array.sumBy (fun (_, factor) -> factor * factor) terms)

            duals[row] <- duals[row] + change

            for number, factor in terms do
                point[number] <- point[number] - change * factor

    point

let private assertNear tolerance (problem: SubProblem) (expected: float[]) (point: FlowPoint) =
    for value, (_, place) in Array.zip expected (placesOf problem) do
        Assert.Equal(value, float point.Flows[place], tolerance = tolerance)

[<Theory>]
[<InlineData(0)>]
[<InlineData(1)>]
let ``the projection is the nearest feasible point, from a cold start and from a warm one`` region =
    let problem, random =
        GradientAgents(layout, GradientRule.Published).Problem region, Random region

    let mutable point = FlowProgram.origin problem.Program

    for _ in 1..3 do
        let target =
            placesOf problem |> Array.map (fun _ -> 4.0 * random.NextDouble() - 1.0)

        let table = Array.zeroCreate point.Flows.Length

        placesOf problem
        |> Array.iteri (fun number (_, place) -> table[place] <- float32 target[number])

        point <- SubProblem.project problem 1e-6 400 table point
        assertNear 1e-3 problem (hildreth problem target) point

[<Fact>]
let ``the third round is (5-18) with alpha = 3^-0.55 and gamma = 1/3`` () =
    let agents = GradientAgents(layout, GradientRule.Published)

    let advance (team: IRegionTeam) =
        team.Advance(Array.create 2 RegionBrief.Empty) :?> ThreadTeam

    let second = ThreadTeam(agents, 1) |> advance |> advance

    let values region =
        let flows = second.Turns[region].State.Point.Flows

        Dictionary(
            placesOf (agents.Problem region)
            |> Array.map (fun (unknown, at) -> KeyValuePair(unknown, float flows[at]))
        )

    for region in 0..1 do
        let own, other, problem = values region, values (1 - region), agents.Problem region

        let target =
            placesOf problem
            |> Array.map (fun (unknown, _) ->
                match unknown with
                | X _ -> own[unknown] - 1.0 / 3.0
                | Y _ ->
                    own[unknown]
                    + 3.0 ** -0.55 * (other.GetValueOrDefault(unknown, own[unknown]) - own[unknown]))

        assertNear 1e-2 problem (hildreth problem target) (advance second).Turns[region].State.Point
