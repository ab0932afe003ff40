/// The first of the solver's two passes over the acyclic graph of cells and steps, which changes the routing.
///
/// A block's routing is its `odds` at step * Arcs + arc: the share that takes the arc over the share that waits.
/// Leaving the waiting share implicit saves two fifths of the memory traffic, which is what limits large networks,
/// and unlike "1 less the others" keeps its precision when it is tiny.
module internal Dta.Core.Fast.Backward

#nowarn "9"

open System
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop
open Dta.Core

/// The least share, from which an option can grow back. A higher one lets it return sooner, which sharpens the bound,
/// but that part of the vehicles strays.
let leastShare (target: float) : float32 =
    float32 (0.1 * target |> max 1e-6 |> min 1e-4)

/// What a sweep multiplies a trip's share by for each step that it takes, and the least share.
[<Struct>]
type private Rates = { PerStep: float32; Floor: float32 }

/// Odds are kept between this and its inverse, or are zero.
[<Literal>]
let private LeastOdds = 1e-8f

/// Z at the sink, and the least Z: e^113 apart, with room on either side for odds and factors.
[<Literal>]
let private Top = 1e29f

[<Literal>]
let private Bottom = 1e-20f

/// Keeps a divisor above zero in the places of destinations that may not use a cell.
[<Literal>]
let private Tiny = 1e-35f

/// eta times the dearest trip's cost may be this much before Z leaves that range.
[<Literal>]
let Range = 80.0

/// First odds: each step lost against the quickest way makes an option e times less likely.
let firstOdds (limits: Limits) (block: Block) : OctetTable =
    let table = OctetTable(limits.Steps * block.Arcs)
    let usual = Array.zeroCreate<Octet> block.Arcs

    for slot in 0 .. block.Slots - 1 do
        for arc in block.FirstArc[slot] .. block.FirstArc[slot + 1] - 1 do
            let target = block.Ends[arc].Target
            let lost = Octet.One + block.Moves[target] - block.Moves[slot]
            let odds = Octet.decay (Octet.smaller (Octet.all 8f) (Octet.larger Octet.Zero lost))
            usual[arc] <- block.Reaches[slot] * block.Reaches[target] * Octet.all MathF.E * odds

    for step in 0 .. limits.Steps - 1 do
        let odds = table.At(step * block.Arcs)
        let row = step * limits.Stride

        for slot in 0 .. block.Slots - 1 do
            let green = limits.Green[row + block.Cell[slot]]

            for arc in block.FirstArc[slot] .. block.FirstArc[slot + 1] - 1 do
                Octet.write odds arc (usual[arc] * Octet.all (green * limits.Open[row + block.Ends[arc].Into]))

    table

/// One step of the slots that have `arity` arcs each. `leave` is the step's factors, and `later` and `now` are Z.
let inline private stepWith
    (arity: int)
    (block: Block)
    (odds: nativeptr<Octet>)
    (leave: nativeptr<float32>)
    (stride: int)
    (rates: Rates)
    (later: nativeptr<Octet>)
    (now: nativeptr<Octet>)
    =
    let first, last = block.FirstWith[arity], block.FirstWith[arity + 1]
    let firstArc = block.FirstArc[first]
    let enter = NativePtr.add leave stride
    let stay = NativePtr.add leave (2 * stride)
    use ends = fixed block.Ends
    use cells = fixed block.Cell
    let mutable nextOdds = NativePtr.add odds firstArc
    let mutable nextEnds = NativePtr.add ends firstArc
    let earlier = -block.Arcs
    let floor, least, tiny = Octet.all rates.Floor, Octet.all LeastOdds, Octet.all Tiny
    let one, bottom, perStep = Octet.One, Octet.all Bottom, Octet.all rates.PerStep
    let mutable slot = first

    while slot < last do
        let odds = nextOdds
        let ends = nextEnds
        let cell, own = Octet.read cells slot, Octet.read later slot
        let whole = one + Block.sumOver arity (Octet.read odds)
        let lowest = floor * whole
        let leaving = Octet.all (Octet.read leave cell)
        let wait = Octet.atLeast one lowest * own
        let kept = perStep * Octet.all (Octet.read stay cell) / whole

        let inline move arc =
            let toll = leaving * Octet.all (Octet.read enter (Octet.read ends arc).Into)

            Octet.atLeast lowest (Octet.read odds arc)
            * Octet.read later (Octet.read ends arc).Target
            * toll

        let inline divisor sum =
            Octet.atLeast (wait + tiny) (least * sum)

        let inline keep arc value =
            Octet.write odds arc (Octet.above least value)

        let sum =
            if arity = 1 then
                let a = move 0
                let sum = wait + a
                keep 0 (a / divisor sum)
                sum
            elif arity = 2 then
                let a, b = move 0, move 1
                let sum = wait + a + b
                let scale = one / divisor sum
                keep 0 (a * scale)
                keep 1 (b * scale)
                sum
            elif arity = 3 then
                let a, b, c = move 0, move 1, move 2
                let sum = (wait + a) + (b + c)
                let scale = one / divisor sum
                keep 0 (a * scale)
                keep 1 (b * scale)
                keep 2 (c * scale)
                sum
            else
                let mutable sum = wait

                for arc in 0 .. arity - 1 do
                    let value = move arc
                    Octet.write odds arc value
                    sum <- sum + value

                let scale = one / divisor sum

                for arc in 0 .. arity - 1 do
                    keep arc (Octet.read odds arc * scale)

                sum

        Octet.write now slot (Octet.atLeast (Octet.atMost bottom own) (sum * kept))
        Octet.prefetch odds earlier

        if arity > 2 then
            Octet.prefetch odds (earlier + 2)

        nextOdds <- NativePtr.add odds arity
        nextEnds <- NativePtr.add ends arity
        slot <- slot + 1

// With the usual arities fixed, a slot's values stay in registers.
let private stepWith1 block odds leave stride rates later now =
    stepWith 1 block odds leave stride rates later now

let private stepWith2 block odds leave stride rates later now =
    stepWith 2 block odds leave stride rates later now

let private stepWith3 block odds leave stride rates later now =
    stepWith 3 block odds leave stride rates later now

let private stepWithAny arity block odds leave stride rates later now =
    stepWith arity block odds leave stride rates later now

/// Multiplies the share of every whole trip by exp(-eta * its priced cost). Z is the mean of that factor over the trips
/// from a cell, and zero for destinations that may not use it. From step `span` on, trips are taken to run at free flow.
/// `work` is two tables by slot and sink.
let sweep
    (limits: Limits)
    (block: Block)
    (span: int)
    (factor: float32[])
    (eta: float32)
    (floor: float32)
    (odds: OctetTable)
    (work: OctetTable[])
    : unit =
    let rates, stride = { PerStep = MathF.Exp -eta; Floor = floor }, limits.Stride
    let stepsLeft = Octet.all (float32 (limits.Steps - span + 1))
    use factors = fixed factor

    for slot in 0 .. block.Cell.Length - 1 do
        let cost =
            Octet.all eta
            * Octet.smaller stepsLeft (Octet.larger Octet.Zero block.Moves[slot])

        let z =
            block.Reaches[slot]
            * Octet.all Top
            * Octet.decay (Octet.smaller cost (Octet.all (float32 Range)))

        Octet.write (work[0].At 0) slot z
        Octet.write (work[1].At 0) slot z

    for step in span - 1 .. -1 .. 0 do
        let row = odds.At(step * block.Arcs)
        let leave = NativePtr.add factors (3 * step * stride)
        let later = work[(step + 1) % 2].At 0
        let now = work[step % 2].At 0

        Octet.prefetchRow leave (-3 * stride) (3 * stride)

        for arity in block.Arities do
            match arity with
            | 1 -> stepWith1 block row leave stride rates later now
            | 2 -> stepWith2 block row leave stride rates later now
            | 3 -> stepWith3 block row leave stride rates later now
            | _ -> stepWithAny arity block row leave stride rates later now
