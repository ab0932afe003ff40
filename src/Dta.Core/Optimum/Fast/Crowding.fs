/// The length of each row's price step. When the prices of n rows along a trip rise together, its vehicles react n
/// times as much, so a stable step is about 1 / n. Counting n row by row lets a lone bottleneck's price move quickly
/// beside a long jammed road, where one step for all would have to suit the worst.
module internal Dta.Core.Fast.Crowding

#nowarn "9"

open System
open System.Runtime.Intrinsics
open Dta.Core

/// The n assumed where nobody drives yet.
[<Literal>]
let Unknown = 20f

/// A row that has had no price for ten counts no longer counts.
[<Literal>]
let private Faded = 1e-3f

/// Below this part of a row's limit, its count tends to `Unknown`.
[<Literal>]
let private FewVehicles = 1e-3f

/// A smaller count is none.
[<Literal>]
let private Trace = 1e-6f

/// Sets each row of `active` to 1 if it has a price, and lets the others fade.
let mark (price: float32[]) (active: float32[]) : unit =
    for vector in 0 .. active.Length / Octet.Width - 1 do
        let row = vector * Octet.Width

        let priced =
            Vector256.BitwiseAnd(Octet.One, Vector256.GreaterThan(Octet.load price row, Octet.Zero))

        let faded = Octet.above (Octet.all Faded) (Octet.load active row * Octet.all 0.5f)
        Octet.store active row (Octet.larger priced faded)

/// Fills `onMove` by arc and `inCell` by slot with the active rows that a vehicle meets there in one step.
let private rowsMet
    (limits: Limits)
    (block: Block)
    (active: float32[])
    (step: int)
    (onMove: float32[])
    (inCell: float32[])
    =
    let leave = 3 * step * limits.Stride
    let enter, stay = leave + limits.Stride, leave + 2 * limits.Stride
    let cells, ends = block.Cell, block.Ends

    for arc in 0 .. ends.Length - 1 do
        let from, into = Octet.get cells ends[arc].Source, ends[arc].Into

        Octet.set
            onMove
            arc
            (Octet.get active (leave + from)
             + Octet.get active (enter + into)
             + Octet.get active (stay + into))

    for slot in 0 .. inCell.Length - 1 do
        let cell = Octet.get cells slot
        inCell[slot] <- Octet.get limits.WaveRatio cell * Octet.get active (stay + cell)

/// Fills `ahead` at step * Slots + slot with the active rows that a vehicle there has yet to meet.
let private countAhead
    (limits: Limits)
    (block: Block)
    (span: int)
    (odds: OctetTable)
    (active: float32[])
    (ahead: OctetTable)
    =
    let work = Block.twoSteps block
    let onMove, inCell = Array.zeroCreate block.Arcs, Array.zeroCreate block.Slots
    let firstArc, ends = block.FirstArc, block.Ends

    for step in span - 1 .. -1 .. 0 do
        let row = odds.At(step * block.Arcs)
        let counts = ahead.At(step * block.Slots)
        let later = work[(step + 1) % 2].At 0
        let now = work[step % 2].At 0
        rowsMet limits block active step onMove inCell

        for slot in 0 .. block.Slots - 1 do
            let mutable met = Octet.read later slot
            let mutable whole = Octet.One

            for arc in Octet.get firstArc slot .. Octet.get firstArc (slot + 1) - 1 do
                let beyond = Octet.read later (Octet.get ends arc).Target
                met <- met + Octet.read row arc * (beyond + Octet.all (Octet.get onMove arc))
                whole <- whole + Octet.read row arc

            let mean =
                Octet.above (Octet.all Trace) (met / whole + Octet.all (Octet.get inCell slot))

            Octet.write now slot mean
            Octet.write counts slot mean

    GC.KeepAlive work

/// Fills `met` at step * Stride + cell with the active rows that the block's vehicles there meet on their whole trips.
let count
    (limits: Limits)
    (block: Block)
    (span: int)
    (odds: OctetTable)
    (active: float32[])
    (scratch: OctetTable)
    (met: float32[])
    : unit =
    Array.Clear met
    countAhead limits block span odds active scratch
    let vehicles, behind = Block.twoSteps block, Block.twoSteps block
    let onMove, inCell = Array.zeroCreate block.Arcs, Array.zeroCreate block.Slots
    let cells, ends = block.Cell, block.Ends
    Block.start block vehicles[0]

    for step in 0 .. span - 1 do
        let row = odds.At(step * block.Arcs)
        let ahead = scratch.At(step * block.Slots)
        let now = vehicles[step % 2].At 0
        let next = vehicles[(step + 1) % 2].At 0
        let passed = behind[step % 2].At 0
        let passedNext = behind[(step + 1) % 2].At 0
        let first = step * limits.Stride
        Block.depart block step now
        rowsMet limits block active step onMove inCell

        for slot in 0 .. block.Slots - 1 do
            let here = Octet.above (Forward.dust ()) (Octet.read now slot)
            let sofar = Octet.above (Forward.dust ()) (Octet.read passed slot)
            Octet.set met (first + Octet.get cells slot) (Octet.total (sofar + here * Octet.read ahead slot))
            let waiting = Octet.One / Forward.whole block row slot

            let waits, carried =
                here * waiting, (sofar + here * Octet.all (Octet.get inCell slot)) * waiting

            Octet.write now slot waits
            Octet.write next slot waits
            Octet.write passed slot carried
            Octet.write passedNext slot carried

        for sink in block.Slots .. cells.Length - 1 do
            Octet.write next sink Octet.Zero
            Octet.write passedNext sink Octet.Zero

        for arc in 0 .. ends.Length - 1 do
            let source, target = ends[arc].Source, ends[arc].Target
            let waits, moves = Octet.read now source, Octet.read row arc
            Octet.increase next target (waits * moves)

            Octet.increase
                passedNext
                target
                ((Octet.read passed source + waits * Octet.all (Octet.get onMove arc)) * moves)

        for slot in (if step = span - 1 then 0 else block.Slots) .. cells.Length - 1 do
            met[first + limits.Stride + cells[slot]] <- Octet.total (Octet.read passedNext slot)

    GC.KeepAlive vehicles
    GC.KeepAlive behind

let inline private weightOf (limits: Limits) (active: float32[]) (row: int) (at: int) (met: Octet) (vehicles: Octet) =
    let few =
        Octet.all FewVehicles
        * Octet.smaller (Octet.load limits.Capacity at) (Octet.all 1e12f)
        + Octet.all Limits.LeastLimit

    let rows =
        (met + few * Octet.all Unknown) / (vehicles + few) + Octet.One
        - Octet.load active (row + at)

    // A nearly lone row would take steps so long that the rows which it then wakes up set it swinging.
    Octet.One / Octet.larger (Octet.all 4f) rows

/// Sets one step's weights from the blocks' counts.
let weigh
    (limits: Limits)
    (totals: CellTotals[])
    (counts: float32[][])
    (active: float32[])
    (weight: float32[])
    (step: int)
    : unit =
    let stride = limits.Stride
    let row = 3 * step * stride

    for vector in 0 .. stride / Octet.Width - 1 do
        let cell = vector * Octet.Width
        let at = step * stride + cell
        let mutable met = Octet.Zero
        let mutable metNext = Octet.Zero
        let mutable present = Octet.Zero
        let mutable next = Octet.Zero

        for block in 0 .. totals.Length - 1 do
            met <- met + Octet.load counts[block] at
            metNext <- metNext + Octet.load counts[block] (at + stride)
            present <- present + Octet.load totals[block].Present at
            next <- next + Octet.load totals[block].Present (at + stride)

        let into, stay = stride + cell, 2 * stride + cell
        Octet.store weight (row + cell) (weightOf limits active row cell met present)
        Octet.store weight (row + into) (weightOf limits active row into metNext next)
        Octet.store weight (row + stay) (weightOf limits active row stay (met + metNext) (present + next))
