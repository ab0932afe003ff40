/// Small random networks with many routes, and the plain way to list those routes.
module Dta.Core.Tests.Ladders

open System
open Dta
open Dta.Core

/// Two rails of four cells with rungs both ways, some signals, and trips from each rail's start to each rail's end.
let builder seed =
    let random = Random(seed)
    let builder = ScenarioBuilder($"ladder-{seed}", 6.0, 40)

    for cell in
        [
            for rail in "ab" do
                for at in 0..3 -> $"{rail}{at}"
        ]
        |> List.randomShuffleWith random do
        let maxFlow, cycle = float (random.Next(1, 5)), random.Next(3, 6)

        let signal =
            if random.Next 3 = 0 then
                Signal(cycle, random.Next cycle, [| GreenWindow(0, 2) |])
            else
                null

        builder.Road(cell, maxFlow, 4.0 * maxFlow, signal = signal) |> ignore

    let rungs =
        [
            for at in 0..3 do
                for from, into in [ 'a', 'b'; 'b', 'a' ] -> $"{from}{at}", $"{into}{at}"
        ]

    let rails =
        [
            for rail in "ab" do
                for at in 0..2 -> $"{rail}{at}", $"{rail}{at + 1}"
        ]

    for from, into in List.randomShuffleWith random (rungs @ rails) do
        builder.Connect(from, into) |> ignore

    for rail in "ab" do
        builder
            .Source($"{rail}.in")
            .Connect($"{rail}.in", $"{rail}0")
            .Sink($"{rail}.out")
            .Connect($"{rail}3", $"{rail}.out")
        |> ignore

    for from, into in List.allPairs [ 'a'; 'b' ] [ 'a'; 'b' ] do
        builder.Demand($"{from}.in", $"{into}.out", 0.3 + random.NextDouble(), 0, 8)
        |> ignore

    builder

let create seed = Cases.build (builder seed)

/// A ladder with all that a street adds: sources with two roads, slow backward waves, restrictions, tolls and junction
/// rules. Every fourth one shares merges by demand.
let streetBuilder seed =
    let random = Random(seed + 1000)
    let plain = (builder seed).Connect("a.in", "b1").Connect("b.in", "a0").Build()

    let varied (cell: Cell) =
        Cell(
            cell.Id,
            cell.Kind,
            MaxFlow = cell.MaxFlow,
            MaxVehicles = cell.MaxVehicles,
            Signal = cell.Signal,
            WaveRatio = (if cell.Kind = CellKind.Road then float (random.Next(1, 4)) / 3.0 else 1.0),
            InOrder = (cell.Kind <> CellKind.Sink && random.Next 3 > 0)
        )

    let street =
        ScenarioBuilder(plain.Name, plain.StepSeconds, plain.Steps)
            .Add(Seq.map varied plain.Cells)
            .Add(plain.Connectors)
            .Add(plain.Demand)
            .Merges(if seed % 4 = 0 then MergeRule.Demand else MergeRule.Capacity)

    for _ in 1..3 do
        let anyRoad () =
            $"""{"ab"[random.Next 2]}{random.Next 4}"""

        let start = random.Next 10

        street
            .Restrict(anyRoad (), 0.7 * float (random.Next 3), start, start + random.Next(1, 8))
            .Toll(anyRoad (), 0.1 * random.NextDouble(), start / 2, start + 12)
        |> ignore

    street

let street seed = Cases.build (streetBuilder seed)

/// Every route without loops, by trying every turn.
let allRoutes (network: Network) origin sink =
    // It goes no deeper than a small ladder has cells.
    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec from cell passed =
        if cell = sink then
            [ [] ]
        else
            [
                for connector in network.Leaving[cell] do
                    if not (List.contains network.To[connector] passed) then
                        for rest in from network.To[connector] (cell :: passed) -> connector :: rest
            ]

    from origin []
    |> List.sortBy (fun route -> route.Length, route)
    |> List.map Array.ofList
    |> Array.ofList
