/// Feasible plans from the solver's averaged flows, which break the limits slightly. A plan here is a table per block
/// of the fraction of a slot's vehicles that want each arc, at step * Arcs + arc; the rest wait.
module internal Dta.Core.Fast.TrialPlan

open System
open System.Runtime.Intrinsics
open Dta.Core

/// By slot: the vehicles per step that are too few to matter to the target gap.
let negligibleFlows (scenario: Scenario) (target: float) (block: Block) : float32[] =
    let typical = Scenario.trips scenario / float scenario.Steps
    let part = 0.01 * target |> max 1e-8 |> min 1e-5

    block.Cell
    |> Array.map (fun cell -> float32 (part * min typical scenario.Network.MaxFlow[cell]))

/// Options with fewer vehicles than this give way to the others, which keeps plans and their files sparse. It is tied
/// to capacity, since a thousandth of a long queue can be all that a side road carries.
let inline private cutoff (most: Lanes) (negligible: float32) =
    let relative = Lanes.smaller (most * Lanes.all 1e-3f) (Lanes.all (10f * negligible))
    Lanes.smaller (most * Lanes.all 0.999f) (Lanes.larger relative (Lanes.all negligible))

/// Fills `fractions` from `flows`, the sum of `samples` sweeps, and then multiplies `flows` by `kept`. Where no sweep
/// had vehicles, the current odds decide.
let fromFlows
    (scenario: Scenario)
    (block: Block)
    (odds: Lanes[])
    (flows: Lanes[])
    (negligible: float32[])
    (samples: float32)
    (kept: float32)
    (fractions: Lanes[])
    : unit =
    let firstArc, arcs = block.FirstArc, block.Arcs
    let keep = Lanes.all kept

    for step in 0 .. scenario.Steps - 1 do
        let first, row = step * arcs, step * (arcs + block.Slots)

        for slot in 0 .. block.Slots - 1 do
            let from, last = Lanes.get firstArc slot, Lanes.get firstArc (slot + 1) - 1
            let hint = Lanes.all 1e-9f / Sweeps.whole block odds first slot
            let waited = Lanes.get flows (row + arcs + slot)
            let waits = waited + hint
            let mutable most = waits
            Lanes.set flows (row + arcs + slot) (Lanes.above (Sweeps.dust ()) (waited * keep))

            for arc in from..last do
                let moved = Lanes.get flows (row + arc)
                let moves = moved + hint * Lanes.get odds (first + arc)
                Lanes.set flows (row + arc) (Lanes.above (Sweeps.dust ()) (moved * keep))
                Lanes.set fractions (first + arc) moves
                most <- Lanes.larger most moves

            let cut = cutoff most (samples * negligible[slot])
            let mutable sum = Lanes.above cut waits

            for arc in from..last do
                sum <- sum + Lanes.above cut (Lanes.get fractions (first + arc))

            for arc in from..last do
                Lanes.set fractions (first + arc) (Lanes.above cut (Lanes.get fractions (first + arc)) / sum)

let private gather (block: Block) (fractions: Lanes[]) (step: int) (now: Lanes[]) (occupancy: float[]) (want: float[]) =
    for slot in 0 .. block.Slots - 1 do
        let here = Lanes.get now slot

        if Vector256.GreaterThanAny(here, Lanes.Zero) then
            let cell = Lanes.get block.Cell slot
            occupancy[cell] <- occupancy[cell] + float (Lanes.total here)

            for arc in Lanes.get block.FirstArc slot .. Lanes.get block.FirstArc (slot + 1) - 1 do
                let connector = Lanes.get block.Connector arc

                want[connector] <-
                    want[connector]
                    + float (Lanes.total (here * Lanes.get fractions (step * block.Arcs + arc)))

let private advance (block: Block) (fractions: Lanes[]) (step: int) (pass: float[]) (now: Lanes[]) (next: Lanes[]) =
    Array.Clear next

    for slot in 0 .. block.Slots - 1 do
        let here = Lanes.above (Sweeps.dust ()) (Lanes.get now slot)

        if Vector256.GreaterThanAny(here, Lanes.Zero) then
            let mutable staying = Lanes.One

            for arc in Lanes.get block.FirstArc slot .. Lanes.get block.FirstArc (slot + 1) - 1 do
                let passing = Lanes.all (float32 pass[Lanes.get block.Connector arc])
                let moving = Lanes.get fractions (step * block.Arcs + arc) * passing
                staying <- staying - moving
                Lanes.add next (Lanes.get block.Target arc) (here * moving)

            Lanes.add next slot (here * Lanes.above (Lanes.all 3e-7f) staying)

/// Loads a plan by the loading rule, and returns its travel time in steps. `visit` gets each block's number, the step
/// and its vehicles by slot.
let private run (scenario: Scenario) (blocks: Block[]) (plan: Lanes[][]) (visit: int -> int -> Lanes[] -> unit) =
    let network = scenario.Network

    let vehicles =
        blocks |> Array.map (fun block -> [| Block.start block; Block.start block |])

    let byCell () =
        Array.zeroCreate<float> network.CellCount

    let occupancy, room, offered = byCell (), byCell (), byCell ()

    let want, pass =
        Array.zeroCreate network.ConnectorCount, Array.zeroCreate network.ConnectorCount

    let mutable cost = 0.0

    for step in 0 .. scenario.Steps do
        Array.Clear occupancy
        Array.Clear want

        for index in 0 .. blocks.Length - 1 do
            let now = vehicles[index][step % 2]
            Block.depart blocks[index] step now
            gather blocks[index] plan[index] (min step (scenario.Steps - 1)) now occupancy want

        cost <- cost + Array.sum occupancy

        if step < scenario.Steps then
            LoadingRule.apply network step occupancy want room offered pass

            for index in 0 .. blocks.Length - 1 do
                let now = vehicles[index][step % 2]
                visit index step now
                advance blocks[index] plan[index] step pass now (vehicles[index][(step + 1) % 2])

    cost

/// The plan's travel time in steps, to single precision.
let cost (scenario: Scenario) (blocks: Block[]) (plan: Lanes[][]) : float =
    run scenario blocks plan (fun _ _ _ -> ())

let private listMoves
    (scenario: Scenario)
    (block: Block)
    (fractions: Lanes[])
    (step: int)
    (now: Lanes[])
    (moves: ResizeArray<Move>)
    =
    for slot in 0 .. block.Slots - 1 do
        let from, last = block.FirstArc[slot], block.FirstArc[slot + 1] - 1

        let mutable lanes =
            Vector256.ExtractMostSignificantBits(Vector256.GreaterThan(now[slot], Lanes.all 1e-8f))

        while lanes <> 0u do
            let lane = Numerics.BitOperations.TrailingZeroCount lanes
            lanes <- lanes &&& (lanes - 1u)
            let destination = block.Destinations[lane]
            let quickest = scenario.Ways[destination].Next[block.Cell[slot]]
            let mutable moving = 0.0

            for arc in from..last do
                moving <- moving + float (fractions[step * block.Arcs + arc].GetElement lane)

            // Where nobody is meant to wait, the fractions must add up to 1 in double precision too.
            let scale = if moving > 1.0 - 1e-6 then 1.0 / moving else 1.0

            for arc in from..last do
                let share = scale * float (fractions[step * block.Arcs + arc].GetElement lane)
                let isDefault = block.Connector[arc] = quickest

                if (if isDefault then share < 1.0 - 1e-12 && (share > 0.0 || moving = 0.0) else share > 0.0) then
                    moves.Add { Connector = block.Connector[arc]; Destination = destination; Value = share }

/// The plan loaded in double precision.
let exact (scenario: Scenario) (blocks: Block[]) (plan: Lanes[][]) : Plan =
    let table = Array.zeroCreate scenario.Steps
    let moves = ResizeArray()

    run scenario blocks plan (fun index step now ->
        listMoves scenario blocks[index] plan[index] step now moves

        if index = blocks.Length - 1 then
            table[step] <- moves.ToArray()
            moves.Clear())
    |> ignore

    Loading.metered scenario table
