/// The length of each row's price step. When the prices of n rows along a trip rise together, its vehicles react n
/// times as much, so a stable step is about 1 / n. Counting n row by row lets a lone bottleneck's price move quickly
/// beside a long jammed road, where one step for all would have to suit the worst.
module internal Dta.Core.Fast.Crowding

open System
open System.Runtime.Intrinsics

/// The n assumed where nobody drives yet.
[<Literal>]
let Unknown = 20f

/// Sets each row of `active` to 1 if it has a price, and lets the others fade.
let mark (price: float32[]) (active: float32[]) : unit =
    for vector in 0 .. active.Length / Lanes.Width - 1 do
        let row = vector * Lanes.Width

        let priced =
            Vector256.BitwiseAnd(Lanes.One, Vector256.GreaterThan(Lanes.load price row, Lanes.Zero))

        let faded = Lanes.above (Lanes.all 1e-3f) (Lanes.load active row * Lanes.all 0.5f)
        Lanes.store active row (Lanes.larger priced faded)

let inline private onMove (block: Block) (active: float32[]) (row: int) (stride: int) (slot: int) (arc: int) =
    let into = row + stride + Lanes.get block.Into arc

    Lanes.all (
        Lanes.get active (row + Lanes.get block.Cell slot)
        + Lanes.get active into
        + Lanes.get active (into + stride)
    )

let inline private inCell (limits: Limits) (block: Block) (active: float32[]) (row: int) (slot: int) =
    let cell = Lanes.get block.Cell slot

    Lanes.all (
        Lanes.get limits.WaveRatio cell
        * Lanes.get active (row + 2 * limits.Stride + cell)
    )

/// Fills `ahead` at step * Slots + slot with the active rows that a vehicle there has yet to meet.
let private countAhead
    (limits: Limits)
    (block: Block)
    (span: int)
    (odds: Lanes[])
    (active: float32[])
    (ahead: Lanes[])
    =
    let later = Array.zeroCreate<Lanes> block.Cell.Length

    for step in span - 1 .. -1 .. 0 do
        let first, row = step * block.Arcs, 3 * step * limits.Stride

        for slot in 0 .. block.Slots - 1 do
            let mutable met = Lanes.get later slot

            for arc in Lanes.get block.FirstArc slot .. Lanes.get block.FirstArc (slot + 1) - 1 do
                let beyond = Lanes.get later (Lanes.get block.Target arc)

                met <-
                    met
                    + Lanes.get odds (first + arc)
                      * (beyond + onMove block active row limits.Stride slot arc)

            let mean =
                met / Sweeps.whole block odds first slot + inCell limits block active row slot

            Lanes.set ahead (step * block.Slots + slot) (Lanes.above (Lanes.all 1e-6f) mean)

        Array.Copy(ahead, step * block.Slots, later, 0, block.Slots)

/// Fills `met` at step * Stride + cell with the active rows that the block's vehicles there meet on their whole trips.
let count
    (limits: Limits)
    (block: Block)
    (span: int)
    (odds: Lanes[])
    (active: float32[])
    (scratch: Lanes[])
    (met: float32[])
    : unit =
    Array.Clear met
    countAhead limits block span odds active scratch
    let vehicles = [| Block.start block; Block.start block |]
    let behind = Array.init 2 (fun _ -> Array.zeroCreate<Lanes> block.Cell.Length)

    for step in 0 .. span - 1 do
        let first, row = step * block.Arcs, 3 * step * limits.Stride
        let now, next = vehicles[step % 2], vehicles[(step + 1) % 2]
        let passed, passedNext = behind[step % 2], behind[(step + 1) % 2]
        Block.depart block step now
        Array.Clear next
        Array.Clear passedNext

        for slot in 0 .. block.Slots - 1 do
            let here = Lanes.above (Sweeps.dust ()) (Lanes.get now slot)
            let sofar = Lanes.above (Sweeps.dust ()) (Lanes.get passed slot)
            let all = sofar + here * Lanes.get scratch (step * block.Slots + slot)
            Lanes.set met (step * limits.Stride + Lanes.get block.Cell slot) (Lanes.total all)
            let waiting = Lanes.One / Sweeps.whole block odds first slot
            let waits = here * waiting
            let carried = (sofar + here * inCell limits block active row slot) * waiting
            Lanes.add next slot waits
            Lanes.add passedNext slot carried

            for arc in Lanes.get block.FirstArc slot .. Lanes.get block.FirstArc (slot + 1) - 1 do
                let moves = Lanes.get odds (first + arc)
                let target = Lanes.get block.Target arc
                Lanes.add next target (waits * moves)
                Lanes.add passedNext target ((carried + waits * onMove block active row limits.Stride slot arc) * moves)

        for slot in (if step = span - 1 then 0 else block.Slots) .. next.Length - 1 do
            met[(step + 1) * limits.Stride + block.Cell[slot]] <- Lanes.total passedNext[slot]

let inline private weightOf (limits: Limits) (active: float32[]) (row: int) (at: int) (met: Lanes) (vehicles: Lanes) =
    let few =
        Lanes.all 1e-3f
        * Lanes.smaller (Lanes.load limits.Capacity at) (Lanes.all 1e12f)
        + Lanes.all 1e-12f

    let rows =
        (met + few * Lanes.all Unknown) / (vehicles + few) + Lanes.One
        - Lanes.load active (row + at)

    // A nearly lone row would take steps so long that the rows which it then wakes up set it swinging.
    Lanes.One / Lanes.larger (Lanes.all 4f) rows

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

    for vector in 0 .. stride / Lanes.Width - 1 do
        let cell = vector * Lanes.Width
        let at = step * stride + cell
        let mutable met = Lanes.Zero
        let mutable metNext = Lanes.Zero
        let mutable present = Lanes.Zero
        let mutable next = Lanes.Zero

        for block in 0 .. totals.Length - 1 do
            met <- met + Lanes.load counts[block] at
            metNext <- metNext + Lanes.load counts[block] (at + stride)
            present <- present + Lanes.load totals[block].Present at
            next <- next + Lanes.load totals[block].Present (at + stride)

        let into, stay = stride + cell, 2 * stride + cell
        Lanes.store weight (row + cell) (weightOf limits active row cell met present)
        Lanes.store weight (row + into) (weightOf limits active row into metNext next)
        Lanes.store weight (row + stay) (weightOf limits active row stay (met + metNext) (present + next))
