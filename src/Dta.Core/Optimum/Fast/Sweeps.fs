/// The primal half of the solver: two passes over the acyclic graph of cells and steps.
///
/// A block's routing is its `odds` at step * Arcs + arc: the share that takes the arc over the share that waits.
/// Leaving the waiting share implicit saves two fifths of the memory traffic, which is what limits large networks,
/// and unlike "1 less the others" keeps its precision when it is tiny.
module internal Dta.Core.Fast.Sweeps

open System
open System.Runtime.Intrinsics

/// The least share from which an option can grow back.
[<Literal>]
let private Floor = 1e-6f

/// Z at the sink, and the least Z: e^113 apart, with room on either side for odds and factors.
[<Literal>]
let private Top = 1e29f

[<Literal>]
let private Bottom = 1e-20f

/// eta times the dearest trip's cost may be this much before Z leaves that range.
[<Literal>]
let Range = 80.0

/// First odds: each step lost against the quickest way makes an option e times less likely.
let firstOdds (limits: Limits) (block: Block) : Lanes[] =
    let odds = Array.zeroCreate<Lanes>(limits.Steps * block.Arcs)

    for slot in 0 .. block.Slots - 1 do
        for arc in block.FirstArc[slot] .. block.FirstArc[slot + 1] - 1 do
            let target = block.Target[arc]

            let gained =
                Lanes.larger (Lanes.all -7f) (Lanes.smaller Lanes.One (block.Moves[slot] - block.Moves[target]))

            odds[arc] <- block.Reaches[slot] * block.Reaches[target] * Vector256.Exp(gained)

    for step in limits.Steps - 1 .. -1 .. 0 do
        for slot in 0 .. block.Slots - 1 do
            let green = Lanes.all limits.Green[step * limits.Stride + block.Cell[slot]]

            for arc in block.FirstArc[slot] .. block.FirstArc[slot + 1] - 1 do
                odds[step * block.Arcs + arc] <-
                    odds[arc]
                    * green
                    * Lanes.all limits.Open[step * limits.Stride + block.Into[arc]]

    odds

let private backwardStep
    (block: Block)
    (odds: Lanes[])
    (first: int)
    (factor: float32[])
    (leave: int)
    (stride: int)
    (perStep: float32)
    (later: Lanes[])
    (now: Lanes[])
    =
    let cells, into, target, firstArc =
        block.Cell, block.Into, block.Target, block.FirstArc

    let enter = leave + stride
    let stay = enter + stride
    let one, floor, bottom = Lanes.One, Lanes.all Floor, Lanes.all Bottom
    let least, tiny = Lanes.all 1e-8f, Lanes.all 1e-35f

    for slot in 0 .. block.Plain - 1 do
        let cell = Lanes.get cells slot
        let old = Lanes.get odds (first + slot)
        let whole = one + old
        let lowest = floor * whole
        let own = Lanes.get later slot

        let toll =
            Lanes.get factor (leave + cell) * Lanes.get factor (enter + Lanes.get into slot)

        let wait = Lanes.larger one lowest * own

        let move =
            Lanes.larger old lowest
            * Lanes.get later (Lanes.get target slot)
            * Lanes.all toll

        let sum = wait + move
        Lanes.set odds (first + slot) (Lanes.above least (move / (Lanes.larger wait (least * sum) + tiny)))
        let z = sum * Lanes.all (perStep * Lanes.get factor (stay + cell)) / whole
        Lanes.set now slot (Lanes.larger z (Lanes.smaller own bottom))

    for slot in block.Plain .. block.Slots - 1 do
        let cell = Lanes.get cells slot
        let from = Lanes.get firstArc slot
        let last = Lanes.get firstArc (slot + 1) - 1
        let mutable whole = one

        for arc in from..last do
            whole <- whole + Lanes.get odds (first + arc)

        let lowest = floor * whole
        let own = Lanes.get later slot
        let leaving = Lanes.get factor (leave + cell)
        let wait = Lanes.larger one lowest * own
        let mutable sum = wait

        for arc in from..last do
            let toll = leaving * Lanes.get factor (enter + Lanes.get into arc)

            let move =
                Lanes.larger (Lanes.get odds (first + arc)) lowest
                * Lanes.get later (Lanes.get target arc)
                * Lanes.all toll

            Lanes.set odds (first + arc) move
            sum <- sum + move

        let scale = one / (Lanes.larger wait (least * sum) + tiny)

        for arc in from..last do
            Lanes.set odds (first + arc) (Lanes.above least (Lanes.get odds (first + arc) * scale))

        let z = sum * Lanes.all (perStep * Lanes.get factor (stay + cell)) / whole
        Lanes.set now slot (Lanes.larger z (Lanes.smaller own bottom))

/// Multiplies the share of every whole trip by exp(-eta * its priced cost). Z is the mean of that factor over the trips
/// from a cell, and zero in lanes that may not use it. From step `span` on, trips are taken to run at free flow.
/// `work` is two arrays by slot and sink.
let backward
    (limits: Limits)
    (block: Block)
    (span: int)
    (factor: float32[])
    (eta: float32)
    (odds: Lanes[])
    (work: Lanes[][])
    : unit =
    let perStep = MathF.Exp -eta
    let stepsLeft = Lanes.all (float32 (limits.Steps - span + 1))

    for slot in 0 .. block.Cell.Length - 1 do
        let cost =
            Lanes.all eta
            * Lanes.smaller stepsLeft (Lanes.larger Lanes.Zero block.Moves[slot])

        let z =
            block.Reaches[slot]
            * Lanes.all Top
            * Vector256.Exp(-(Lanes.smaller cost (Lanes.all (float32 Range))))

        Lanes.set work[0] slot z
        Lanes.set work[1] slot z

    for step in span - 1 .. -1 .. 0 do
        let row = 3 * step * limits.Stride
        backwardStep block odds (step * block.Arcs) factor row limits.Stride perStep work[(step + 1) % 2] work[step % 2]

/// Fewer vehicles than this are dropped from a sweep.
let inline dust () : Lanes = Lanes.all 1e-12f

/// One plus the odds of all of a slot's arcs: its vehicles over those that wait.
let inline whole (block: Block) (odds: Lanes[]) (first: int) (slot: int) : Lanes =
    let mutable sum = Lanes.One

    for arc in Lanes.get block.FirstArc slot .. Lanes.get block.FirstArc (slot + 1) - 1 do
        sum <- sum + Lanes.get odds (first + arc)

    sum

/// Leaves in `now` the vehicles that wait, from which every flow follows. Moving them in a second loop keeps its loads
/// from stalling behind stores whose values wait for a division.
let private forwardStep
    (block: Block)
    (odds: Lanes[])
    (first: int)
    (totals: CellTotals)
    (row: int)
    (now: Lanes[])
    (next: Lanes[])
    =
    let cells, target, firstArc = block.Cell, block.Target, block.FirstArc
    let present, staying = totals.Present, totals.Staying
    let plain, slots = block.Plain, block.Slots
    let mutable underWay = Lanes.Zero

    for slot in 0 .. slots - 1 do
        let here = Lanes.above (dust ()) (Lanes.get now slot)

        let waits =
            here
            / (if slot < plain then
                   Lanes.One + Lanes.get odds (first + slot)
               else
                   whole block odds first slot)

        let at = row + Lanes.get cells slot
        Lanes.set now slot waits
        Lanes.set next slot waits
        Lanes.set present at (Lanes.total here)
        Lanes.set staying at (Lanes.total waits)
        underWay <- underWay + here

    Array.Clear(next, slots, next.Length - slots)

    for slot in 0 .. plain - 1 do
        Lanes.add next (Lanes.get target slot) (Lanes.get now slot * Lanes.get odds (first + slot))

    for slot in plain .. slots - 1 do
        for arc in Lanes.get firstArc slot .. Lanes.get firstArc (slot + 1) - 1 do
            Lanes.add next (Lanes.get target arc) (Lanes.get now slot * Lanes.get odds (first + arc))

    Lanes.total underWay

/// Adds one step's flows to `flows`, which has for each step the block's arcs and then its slots' waiting.
let private sampleStep (block: Block) (odds: Lanes[]) (step: int) (waiting: Lanes[]) (flows: Lanes[]) =
    let first, arcs, firstArc = step * block.Arcs, block.Arcs, block.FirstArc
    let row = step * (arcs + block.Slots)

    for slot in 0 .. block.Slots - 1 do
        let waits = Lanes.get waiting slot
        Lanes.add flows (row + arcs + slot) waits

        for arc in Lanes.get firstArc slot .. Lanes.get firstArc (slot + 1) - 1 do
            Lanes.add flows (row + arc) (waits * Lanes.get odds (first + arc))

/// Pushes the demand through the odds up to step `span`, ignoring the limits, and fills `underWay` with the vehicles at
/// each step. The flows are added to `flows` unless that is empty.
let forward
    (limits: Limits)
    (block: Block)
    (span: int)
    (odds: Lanes[])
    (totals: CellTotals)
    (flows: Lanes[])
    (work: Lanes[][])
    (underWay: float[])
    : unit =
    Array.Clear underWay
    Array.Clear work[0]
    block.Initial.CopyTo(work[0], 0)

    for step in 0..span do
        let now, next = work[step % 2], work[(step + 1) % 2]
        let row = step * limits.Stride
        Block.depart block step now

        for slot in (if step < span then block.Slots else 0) .. now.Length - 1 do
            totals.Present[row + block.Cell[slot]] <- Lanes.total now[slot]

            if slot < block.Slots then
                underWay[step] <- underWay[step] + float (Lanes.total now[slot])

        if step < span then
            underWay[step] <- float (forwardStep block odds (step * block.Arcs) totals row now next)

            if flows.Length > 0 then
                sampleStep block odds step now flows

/// The steps that the next sweeps must cover: a margin beyond the last with departures or more than a trace of traffic.
/// Horizons are usually far longer than most destinations need.
let nextSpan (limits: Limits) (block: Block) (underWay: float[]) : int =
    let trace = 1e-5 * Array.max underWay

    let busy =
        underWay
        |> Array.tryFindIndexBack (fun vehicles -> vehicles > trace)
        |> Option.defaultValue 0

    let last = max busy block.LastDeparture
    min limits.Steps (last + 8 + last / 32)
