/// Feasible plans from the solver's averaged flows, which break the limits slightly. A plan here is a table per block
/// of the fraction of a slot's vehicles that want each arc, at step * Arcs + arc; the rest wait.
module internal Dta.Core.Fast.TrialPlan

#nowarn "9"

open System
open System.Runtime.Intrinsics
open Dta.Core

/// An option with less than this part of the vehicles of a slot's busiest is minor.
[<Literal>]
let private MinorPart = 1e-3f

/// The vehicles by which the current odds count in a plan: enough to decide only where no sweep had any.
[<Literal>]
let private Hint = 1e-9f

/// Fewer vehicles than this get no shares in the final plan, and take the quickest way.
[<Literal>]
let private Unlisted = 1e-8f

/// By slot: the vehicles per step that are too few to matter to the target gap.
let negligibleFlows (scenario: Scenario) (target: float) (block: Block) : float32[] =
    let typical = Scenario.trips scenario / float scenario.Steps
    let part = 0.01 * target |> max 1e-8 |> min 1e-5

    block.Cell
    |> Array.map (fun cell -> float32 (part * min typical scenario.Network.MaxFlow[cell]))

/// Options with fewer vehicles than this give way to the others, which keeps plans and their files sparse. It is tied
/// to capacity, since a thousandth of a long queue can be all that a side road carries.
let inline private cutoff (most: Octet) (negligible: float32) =
    let relative =
        Octet.smaller (most * Octet.all MinorPart) (Octet.all (10f * negligible))

    Octet.smaller (most * Octet.all (1f - MinorPart)) (Octet.larger relative (Octet.all negligible))

/// Fills `plan` from `summed`, the flows of `samples` sweeps, and then multiplies those by `kept`. Where no sweep
/// had vehicles, the current odds decide.
let fromFlows
    (scenario: Scenario)
    (block: Block)
    (odds: OctetTable)
    (summed: OctetTable)
    (negligible: float32[])
    (samples: float32)
    (kept: float32)
    (plan: OctetTable)
    : unit =
    let firstArc, arcs = block.FirstArc, block.Arcs
    let keep = Octet.all kept

    for step in 0 .. scenario.Steps - 1 do
        let odds = odds.At(step * arcs)
        let fractions = plan.At(step * arcs)
        let flows = summed.At(step * (arcs + block.Slots))

        for slot in 0 .. block.Slots - 1 do
            let from, last = Octet.get firstArc slot, Octet.get firstArc (slot + 1) - 1
            let hint = Octet.all Hint / Forward.whole block odds slot
            let waited = Octet.read flows (arcs + slot)
            let waits = waited + hint
            let mutable most = waits
            Octet.write flows (arcs + slot) (Octet.above (Forward.dust ()) (waited * keep))

            for arc in from..last do
                let moved = Octet.read flows arc
                let moves = moved + hint * Octet.read odds arc
                Octet.write flows arc (Octet.above (Forward.dust ()) (moved * keep))
                Octet.write fractions arc moves
                most <- Octet.larger most moves

            let cut = cutoff most (samples * negligible[slot])
            let mutable sum = Octet.above cut waits

            for arc in from..last do
                sum <- sum + Octet.above cut (Octet.read fractions arc)

            for arc in from..last do
                Octet.write fractions arc (Octet.above cut (Octet.read fractions arc) / sum)

let private gather
    (block: Block)
    (fractions: nativeptr<Octet>)
    (now: nativeptr<Octet>)
    (occupancy: float[])
    (want: float[])
    =
    for slot in 0 .. block.Slots - 1 do
        let here = Octet.read now slot

        if Vector256.GreaterThanAny(here, Octet.Zero) then
            let cell = Octet.get block.Cell slot
            occupancy[cell] <- occupancy[cell] + float (Octet.total here)

            for arc in Octet.get block.FirstArc slot .. Octet.get block.FirstArc (slot + 1) - 1 do
                let connector = Octet.get block.Connector arc

                want[connector] <- want[connector] + float (Octet.total (here * Octet.read fractions arc))

let private advance
    (block: Block)
    (fractions: nativeptr<Octet>)
    (pass: float[])
    (now: nativeptr<Octet>)
    (next: nativeptr<Octet>)
    =
    for slot in 0 .. block.Slots - 1 do
        let here = Octet.above (Forward.dust ()) (Octet.read now slot)

        if Vector256.GreaterThanAny(here, Octet.Zero) then
            let mutable staying = Octet.One

            for arc in Octet.get block.FirstArc slot .. Octet.get block.FirstArc (slot + 1) - 1 do
                let passing = Octet.all (float32 pass[Octet.get block.Connector arc])
                let moving = Octet.read fractions arc * passing
                staying <- staying - moving
                Octet.increase next (Octet.get block.Ends arc).Target (here * moving)

            Octet.increase next slot (here * Octet.above (Octet.all Moves.RoundingRemainder) staying)

/// Loads a plan by the loading rule, and returns its travel time in steps. `visit` gets each block's number, the step
/// and its vehicles by slot.
let private run
    (scenario: Scenario)
    (blocks: Block[])
    (plan: OctetTable[])
    (visit: int -> int -> nativeptr<Octet> -> unit)
    =
    let network = scenario.Network

    let vehicles = Array.map Block.twoSteps blocks
    Array.iter2 (fun block (tables: OctetTable[]) -> Block.start block tables[0]) blocks vehicles

    let fractions index step =
        plan[index].At(step * blocks[index].Arcs)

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
            let now = (vehicles[index][step % 2]).At 0
            Block.depart blocks[index] step now
            gather blocks[index] (fractions index (min step (scenario.Steps - 1))) now occupancy want

        cost <- cost + Array.sum occupancy

        if step < scenario.Steps then
            LoadingRule.apply network step occupancy want room offered pass

            for index in 0 .. blocks.Length - 1 do
                let now = (vehicles[index][step % 2]).At 0
                let next = vehicles[index][(step + 1) % 2]
                visit index step now
                next.Span.Clear()
                advance blocks[index] (fractions index step) pass now (next.At 0)

    GC.KeepAlive vehicles
    cost

/// The plan's travel time in steps, to single precision.
let cost (scenario: Scenario) (blocks: Block[]) (plan: OctetTable[]) : float =
    run scenario blocks plan (fun _ _ _ -> ())

let private listMoves
    (scenario: Scenario)
    (block: Block)
    (fractions: nativeptr<Octet>)
    (now: nativeptr<Octet>)
    (moves: ResizeArray<Move>)
    =
    for slot in 0 .. block.Slots - 1 do
        let from, last = block.FirstArc[slot], block.FirstArc[slot + 1] - 1

        let mutable present =
            Vector256.ExtractMostSignificantBits(Vector256.GreaterThan(Octet.read now slot, Octet.all Unlisted))

        while present <> 0u do
            let each = Numerics.BitOperations.TrailingZeroCount present
            present <- present &&& (present - 1u)
            let destination = block.Destinations[each]
            let quickest = scenario.Ways[destination].Next[block.Cell[slot]]

            let inline share arc =
                float ((Octet.read fractions arc).GetElement each)

            Moves.listShares moves destination quickest block.Connector from last share

/// The plan loaded in double precision.
let exact (scenario: Scenario) (blocks: Block[]) (plan: OctetTable[]) : Plan =
    let table = Array.zeroCreate scenario.Steps
    let moves = ResizeArray()

    run scenario blocks plan (fun index step now ->
        listMoves scenario blocks[index] (plan[index].At(step * blocks[index].Arcs)) now moves

        if index = blocks.Length - 1 then
            table[step] <- moves.ToArray()
            moves.Clear())
    |> ignore

    Loading.metered scenario table
