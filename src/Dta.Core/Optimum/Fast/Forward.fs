/// The second pass, which pushes the demand through a block's odds and ignores the limits.
module internal Dta.Core.Fast.Forward

#nowarn "9"

open System
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop
open Dta.Core

/// Fewer vehicles than this are dropped from a sweep.
let inline dust () : Octet = Octet.all 1e-12f

/// One plus the odds of all of a slot's arcs: its vehicles over those that wait. `odds` is one step's.
let inline whole (block: Block) (odds: nativeptr<Octet>) (slot: int) : Octet =
    let first = Octet.get block.FirstArc slot
    let arity = Octet.get block.FirstArc (slot + 1) - first
    let own = NativePtr.add odds first
    Octet.One + Block.sumOver arity (Octet.read own)

/// One step of the slots that have `arity` arcs each. It notes their totals, and moves their vehicles from `now`, which
/// it leaves empty, to `next`.
let inline private stepWith
    (arity: int)
    (block: Block)
    (odds: nativeptr<Octet>)
    (present: nativeptr<float32>)
    (staying: nativeptr<float32>)
    (now: nativeptr<Octet>)
    (next: nativeptr<Octet>)
    =
    use allEnds = fixed block.Ends
    use cells = fixed block.Cell
    let last, later = block.FirstWith[arity + 1], block.Arcs
    let one, dust = Octet.One, dust ()
    let mutable slot = block.FirstWith[arity]
    let mutable nextOdds = NativePtr.add odds block.FirstArc[slot]
    let mutable nextEnds = NativePtr.add allEnds block.FirstArc[slot]
    let mutable underWay = Vector128<float32>.Zero

    while slot < last do
        let odds = nextOdds
        let ends = nextEnds
        let cell = Octet.read cells slot
        let here = Octet.above dust (Octet.read now slot)
        let waits = here / (one + Block.sumOver arity (Octet.read odds))
        let totals = Octet.totals here waits
        Octet.write now slot Octet.Zero
        Octet.increase next slot waits
        Block.forEach arity (fun arc -> Octet.increase next (Octet.read ends arc).Target (waits * Octet.read odds arc))
        Octet.write present cell (totals.ToScalar())
        Octet.write staying cell (totals.GetElement 1)
        Octet.prefetch odds later

        if arity > 2 then
            Octet.prefetch odds (later + 2)

        underWay <- underWay + totals
        nextOdds <- NativePtr.add odds arity
        nextEnds <- NativePtr.add ends arity
        slot <- slot + 1

    underWay.ToScalar()

let private stepWith1 block odds present staying now next =
    stepWith 1 block odds present staying now next

let private stepWith2 block odds present staying now next =
    stepWith 2 block odds present staying now next

let private stepWith3 block odds present staying now next =
    stepWith 3 block odds present staying now next

let private stepWithAny arity block odds present staying now next =
    stepWith arity block odds present staying now next

/// Adds one step's flows to `flows`, which has the block's arcs and then its slots' waiting.
let private sample (block: Block) (odds: nativeptr<Octet>) (now: nativeptr<Octet>) (flows: nativeptr<Octet>) =
    let arcs, later, firstArc = block.Arcs, block.Arcs + block.Slots, block.FirstArc

    for slot in 0 .. block.Slots - 1 do
        let waits = Octet.above (dust ()) (Octet.read now slot) / whole block odds slot
        Octet.increase flows (arcs + slot) waits
        Octet.prefetch flows (later + arcs + slot)

        for arc in Octet.get firstArc slot .. Octet.get firstArc (slot + 1) - 1 do
            Octet.increase flows arc (waits * Octet.read odds arc)
            Octet.prefetch flows (later + arc)

/// Sweeps up to step `span`, and fills `underWay` with the vehicles at each step. The flows are added to `flows`.
let sweep
    (limits: Limits)
    (block: Block)
    (span: int)
    (odds: OctetTable)
    (totals: CellTotals)
    (flows: OctetTable option)
    (work: OctetTable[])
    (underWay: float[])
    : unit =
    Array.Clear underWay
    Block.start block work[0]
    work[1].Span.Clear()
    use presents = fixed totals.Present
    use stayings = fixed totals.Staying

    for step in 0..span do
        let now = work[step % 2].At 0
        let next = work[(step + 1) % 2].At 0
        let present = NativePtr.add presents (step * limits.Stride)
        let staying = NativePtr.add stayings (step * limits.Stride)
        let row = odds.At(step * block.Arcs)
        let mutable vehicles = 0f
        Octet.prefetchRow present limits.Stride limits.Stride
        Octet.prefetchRow staying limits.Stride limits.Stride
        Block.depart block step now

        for slot in (if step < span then block.Slots else 0) .. block.Cell.Length - 1 do
            let total = Octet.total (Octet.read now slot)
            Octet.write present block.Cell[slot] total
            Octet.write now slot Octet.Zero

            if slot < block.Slots then
                vehicles <- vehicles + total

        if step < span then
            match flows with
            | Some table -> sample block row now (table.At(step * (block.Arcs + block.Slots)))
            | None -> ()

            for arity in block.Arities do
                vehicles <-
                    vehicles
                    + match arity with
                      | 1 -> stepWith1 block row present staying now next
                      | 2 -> stepWith2 block row present staying now next
                      | 3 -> stepWith3 block row present staying now next
                      | _ -> stepWithAny arity block row present staying now next

        underWay[step] <- float vehicles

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
