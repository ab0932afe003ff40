/// Solves a FlowProgram by the primal-dual hybrid gradient method with reflected Halpern steps. All that it keeps
/// between calls is the point that it returns, so a warm start is plain data.
module Dta.Core.Regions.FlowSolver

open System
open System.Buffers
open System.Runtime.Intrinsics
open Dta.Core
open Dta.Core.Octet

// A fixed width, and no fused multiply-add, give the same bits on every processor.
let inline private accumulate (table: float32[]) (at: int) (value: Octet) = store table at (load table at + value)
let inline private positive (value: Octet) : Octet = larger value Octet.Zero

/// Reads a sum and clears it for the next iteration.
let inline private take (table: float32[]) (at: int) =
    let value = load table at
    store table at Octet.Zero
    value

/// The next value is Plain * (the method's step) + Reflected * (its reflection) + Anchored * the anchor.
[<Struct>]
type private Blend = { Plain: float32; Reflected: float32; Anchored: float32 }

type private Scratch =
    {
        /// By node.
        Departed: float32[]
        Arrived: float32[]
        /// In the rows of the limits: what it costs to stay in, leave and enter a cell, and how many do.
        Charges: float32[]
        Used: float32[]
    }

let private setCharges (program: FlowProgram) (prices: float32[]) (charges: float32[]) =
    let stride = program.Stride

    for index in 0 .. program.Cells.Length - 1 do
        let wave = all program.WaveRatio[index]
        let mutable at = (3 * index + 1) * stride
        let past = at + program.Steps

        while at < past do
            let storage = load prices at
            store charges at (wave * storage)
            store charges (at + stride) (wave * storage + load prices (at + stride))
            store charges (at + 2 * stride) (storage + load prices (at + 2 * stride))
            at <- at + 8

let private moveFlows
    (program: FlowProgram)
    (data: FlowData)
    (point: FlowPoint)
    (anchor: float32[])
    scratch
    (blend: Blend)
    =
    let plain, reflected, anchored =
        all blend.Plain, all blend.Reflected, all blend.Anchored

    let flows, potentials, charges, steps =
        point.Flows, point.Potentials, scratch.Charges, program.Steps

    let departed, arrived, used, costs, gates =
        scratch.Departed, scratch.Arrived, scratch.Used, data.Costs, data.Gates

    for index in 0 .. program.Variables.Length - 1 do
        let v = program.Variables[index]
        let row = index * program.Stride
        let size, shrink = all v.StepSize, all (1f / (1f + v.StepSize * v.Stiffness))
        let mutable t = 0

        while t < steps do
            let charge =
                load costs (v.Cost + t)
                + load charges (v.Leaves + t)
                + load charges (v.Enters + t)

            let reducedCost =
                charge + (load potentials (v.Head + 1 + t) - load potentials (v.Tail + t))

            let before = load flows (row + t)

            let after =
                positive (before - size * reducedCost) * (shrink * load gates (v.Gate + t))

            let ahead = after + after - before
            store flows (row + t) (plain * after + reflected * ahead + anchored * load anchor (row + t))
            accumulate departed (v.Tail + t) ahead
            accumulate arrived (v.Head + 8 + t) ahead
            accumulate used (v.Leaves + t) ahead
            accumulate used (v.Enters + t) ahead
            t <- t + 8

let private movePotentials
    (program: FlowProgram)
    (data: FlowData)
    (potentials: float32[])
    anchor
    scratch
    (blend: Blend)
    =
    let reach, anchored = all (blend.Plain + 2f * blend.Reflected), all blend.Anchored

    let departed, arrived, supplies, gates =
        scratch.Departed, scratch.Arrived, data.Supplies, data.Gates

    for node in 1 .. program.Supply.Length - 1 do
        let row, supply, size =
            node * program.Stride, program.Supply[node], reach * all program.NodeStepSize[node]

        let mutable t = 0

        while t < program.Steps do
            // Arrived is stored one vector late, so that the step before the first has a place.
            let excess =
                load supplies (supply + t) + take arrived (row + 7 + t)
                - take departed (row + t)

            let before = load potentials (row + t)
            let change = size * excess + anchored * (load anchor (row + t) - before)
            store potentials (row + t) (before + change * load gates t)
            t <- t + 8

let private movePrices (program: FlowProgram) (data: FlowData) (prices: float32[]) anchor scratch (blend: Blend) =
    let plain, reflected, anchored =
        all blend.Plain, all blend.Reflected, all blend.Anchored

    let stride, used, limits, sizes =
        program.Stride, scratch.Used, data.Limits, program.LimitStepSize

    let inline update at (size: Octet) (amount: Octet) =
        let before = load prices at
        let after = positive (before + size * (amount - load limits at))
        store prices at (plain * after + reflected * (after + after - before) + anchored * load anchor at)

    for index in 0 .. program.Cells.Length - 1 do
        let row, wave = 3 * index + 1, all program.WaveRatio[index]

        let storage, outflow, inflow =
            all sizes[row], all sizes[row + 1], all sizes[row + 2]

        let mutable at = row * stride

        while at < row * stride + program.Steps do
            let leaving, entering = take used (at + stride), take used (at + 2 * stride)
            update at storage (entering + wave * (take used at + leaving))
            update (at + stride) outflow leaving
            update (at + 2 * stride) inflow entering
            at <- at + 8

let private rent (length: int) =
    let table = ArrayPool<float32>.Shared.Rent(length + 8)
    Array.Clear(table, 0, length + 8)
    table

let private copy (table: float32[]) =
    let result = GC.AllocateUninitializedArray<float32> table.Length
    table.CopyTo(result, 0)
    result

/// Takes `iterations` steps from `start`, drawn towards `anchor`, which was set `age` iterations ago. The last step is
/// a plain one, so that no flow or price is negative.
let iterate
    (program: FlowProgram)
    (data: FlowData)
    (anchor: FlowPoint)
    (age: int)
    (iterations: int)
    (start: FlowPoint)
    : FlowPoint =
    // The loops do not check bounds.
    if not (FlowProgram.fits program start && FlowProgram.fits program anchor) then
        invalidArg (nameof start) "The state belongs to another region or scenario."

    let point =
        { Flows = copy start.Flows; Potentials = copy start.Potentials; Prices = copy start.Prices }

    let scratch =
        {
            Departed = rent point.Potentials.Length
            Arrived = rent point.Potentials.Length
            Charges = rent point.Prices.Length
            Used = rent point.Prices.Length
        }

    for iteration in 1..iterations do
        let pull = 1f / float32 (age + iteration + 1)

        let blend =
            if iteration = iterations then
                { Plain = 1f; Reflected = 0f; Anchored = 0f }
            else
                { Plain = 0f; Reflected = 1f - pull; Anchored = pull }

        setCharges program point.Prices scratch.Charges
        moveFlows program data point anchor.Flows scratch blend
        movePotentials program data point.Potentials anchor.Potentials scratch blend
        movePrices program data point.Prices anchor.Prices scratch blend

    for table in [ scratch.Departed; scratch.Arrived; scratch.Charges; scratch.Used ] do
        ArrayPool<float32>.Shared.Return table

    point

/// The sum and the largest of the differences between two stretches of whole vectors.
let difference (before: float32[]) (after: float32[]) (first: int) (count: int) : struct (float * float) =
    if first < 0 || count % 8 <> 0 || first + count > min before.Length after.Length then
        invalidArg (nameof count) "The stretch lies outside the tables."

    let mutable sum = Octet.Zero
    let mutable largest = Octet.Zero

    for vector in 0 .. count / 8 - 1 do
        let gap =
            Vector256.Abs(load after (first + 8 * vector) - load before (first + 8 * vector))

        sum <- sum + gap
        largest <- larger largest gap

    let mutable total = 0.0
    let mutable most = 0.0

    for index in 0..7 do
        total <- total + float sum[index]
        most <- max most (float largest[index])

    struct (total, most)

/// Restarts every `batch` iterations until no flow moves by more than `tolerance` in one, or `batches` are used.
[<TailCall>]
let rec solve
    (program: FlowProgram)
    (data: FlowData)
    (tolerance: float)
    (batch: int)
    (batches: int)
    (start: FlowPoint)
    : FlowPoint =
    let point = iterate program data start 0 batch start
    let struct (_, moved) = difference start.Flows point.Flows 0 point.Flows.Length

    if moved <= tolerance || batches <= 1 then
        point
    else
        solve program data tolerance batch (batches - 1) point
