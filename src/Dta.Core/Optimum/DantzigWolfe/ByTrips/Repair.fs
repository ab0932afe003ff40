/// Makes the master's solution feasible where it buys overflow or lacks a row. Scaling flows down would throw whole
/// platoons out of their green waves, so the trips that fit stay as they are, and only the rest are routed anew.
module Dta.Core.DantzigWolfe.Repair

open System
open System.Threading
open Dta.Core
open Dta.Core.Lp

/// Less room than this, or fewer vehicles, is not worth a trip of its own.
[<Literal>]
let private Dust = 1e-7

/// Searches may take this many times the work of one backward pass. Vehicles still left then keep their trip.
[<Literal>]
let private Effort = 60L

/// The capacity that is still free.
type private Spare(problem: Problem) =
    let spare =
        Array.init (Limit.count problem.Scenario) (Limit.capacity problem.Scenario.Network)

    member _.Has(limit: int) : bool = spare[limit] > Dust

    /// Takes up room for as many of the vehicles as fit on the trip, and returns how many.
    member _.Take(trip: Column, vehicles: float) : float =
        let fitting = ref vehicles

        Trips.visitUses
            problem
            trip
            (Action<_, _>(fun limit n -> fitting.Value <- min fitting.Value (spare[limit] / n)))

        let taken = max 0.0 fitting.Value
        Trips.visitUses problem trip (Action<_, _>(fun limit n -> spare[limit] <- spare[limit] - taken * n))
        taken

/// Quickest trips to one destination through the spare capacity. Each place has a label that never overstates its
/// steps to go. Capacity only shrinks, so a search raises the stale labels that it meets instead of starting afresh.
type private Ways(scenario: Scenario, spare: Spare, destination: int) =
    let network, cells = scenario.Network, scenario.Network.CellCount
    let blocked = Int32.MaxValue / 2
    let moves = scenario.Ways[destination].Moves

    let labels =
        Array.init ((scenario.Steps + 1) * cells) (fun at ->
            if moves[at % cells] < 0 then blocked else min 1 moves[at % cells])

    let choices = Array.create labels.Length -1
    let path = Array.zeroCreate (scenario.Steps + 2)
    let mutable effort = Effort * int64 labels.Length

    /// Works out a place's label and its best connector, or -1 to wait. Waiting wins ties, so queues stay at origins.
    let relabel (step: int) (cell: int) =
        let at, later = step * cells + cell, (step + 1) * cells

        let inline has kind place =
            spare.Has(Limit.number network kind step place)

        let mutable least = labels[later + cell]
        choices[at] <- -1

        if has LimitKind.Outflow cell then
            for connector in network.Leaving[cell] do
                let into = network.To[connector]

                if
                    labels[later + into] < least
                    && has LimitKind.Inflow into
                    && has LimitKind.Storage into
                then
                    least <- labels[later + into]
                    choices[at] <- connector

        labels[at] <- if has LimitKind.Storage cell then min blocked (least + 1) else blocked

    do
        for step in scenario.Steps - 1 .. -1 .. 0 do
            for cell in 0 .. cells - 1 do
                if moves[cell] > 0 then
                    relabel step cell

    member _.Choice(step: int, cell: int) : int = choices[step * cells + cell]

    /// Whether there is a way from the origin. If so, `Choice` follows the quickest.
    member _.Find(first: int, origin: int) : bool =
        let mutable step = first
        path[step] <- origin

        while effort > 0L
              && labels[first * cells + origin] < blocked
              && step < scenario.Steps
              && moves[path[step]] > 0 do
            let cell = path[step]
            let before = labels[step * cells + cell]
            relabel step cell
            effort <- effort - 1L

            if labels[step * cells + cell] > before then
                step <- max first (step - 1)
            else
                let connector = choices[step * cells + cell]
                step <- step + 1
                path[step] <- if connector < 0 then cell else network.To[connector]

        effort > 0L && labels[first * cells + origin] < blocked

/// Fits the trips into the spare capacity, earliest first, and routes the vehicles that do not fit anew.
let private fit (problem: Problem) (spare: Spare) (stop: CancellationToken) (wanted: (Column * float)[]) =
    let scenario = problem.Scenario
    let left = Array.zeroCreate problem.GroupCount
    let kept = ResizeArray()

    let start (trip: Column) =
        problem.Cohorts.[trip.Pair].[trip.Group].Step

    let place (trip: Column) (vehicles: float) =
        let taken = spare.Take(trip, vehicles)

        if taken > 0.0 then
            kept.Add(trip, taken)

        vehicles - taken

    let inOrder = wanted |> Seq.sortBy (fst >> start) |> Seq.toArray

    for trip, vehicles in inOrder do
        left[Columns.group problem trip] <- left[Columns.group problem trip] + place trip vehicles

    let displaced =
        inOrder
        |> Array.map fst
        |> Array.distinctBy (Columns.group problem)
        |> Array.filter (fun trip -> left[Columns.group problem trip] > Dust)
        |> Array.groupBy (fun trip -> scenario.Pairs[trip.Pair].To)

    for destination, cohorts in displaced |> Seq.takeWhile (fun _ -> not stop.IsCancellationRequested) do
        let ways = Ways(scenario, spare, destination)

        for old in cohorts do
            let mutable vehicles = left[Columns.group problem old]

            while vehicles > Dust && ways.Find(start old, scenario.Pairs[old.Pair].From) do
                let trip =
                    Trips.create problem old.Pair old.Group (fun step cell -> ways.Choice(step, cell))

                vehicles <- place trip vehicles

            if vehicles > Dust then
                kept.Add(old, vehicles)

    kept.ToArray()

/// Trips and their vehicles. They are within every limit unless a search found no way, and loading then mends the rest.
let trips (problem: Problem) (stop: CancellationToken) (wanted: (Column * float)[]) : (Column * float)[] =
    let scenario, spare = problem.Scenario, Spare problem

    // Vehicles that start on a road cannot wait outside the network, so they choose first.
    let onRoads, atSources =
        wanted
        |> Array.partition (fun (trip, _) -> scenario.Network.Role[scenario.Pairs[trip.Pair].From] = CellRole.Road)

    [| onRoads; atSources |] |> Array.collect (fit problem spare stop)
