/// The certificate in single precision and eight destinations at a time, for choosing among prices. Only
/// `Certificate.bound` is ever reported as the result.
module internal Dta.Core.Fast.TrialBound

#nowarn "9"

open System.Runtime.Intrinsics
open Dta.Core

/// Fills `leave` and `enter` with what it costs to leave and to enter each cell in one step, and `stay` to be in it.
let private tollsOf
    (limits: Limits)
    (price: float32[])
    (step: int)
    (leave: float32[])
    (enter: float32[])
    (stay: float32[])
    =
    let stride, never = limits.Stride, Octet.all Limits.Unlimited

    for vector in 0 .. stride / Octet.Width - 1 do
        let cell = vector * Octet.Width
        let at, row = step * stride + cell, 3 * step * stride + cell
        let storing = Octet.load price (row + 2 * stride)
        let onRed = (Octet.One - Octet.load limits.Green at) * never
        let ifClosed = (Octet.One - Octet.load limits.Open at) * never
        Octet.store leave cell (Octet.load price row + onRed)
        Octet.store enter cell (Octet.load price (row + stride) + storing + ifClosed)
        Octet.store stay cell (Octet.One + Octet.load limits.WaveRatio cell * storing)

let private cheapestStep
    (block: Block)
    (leave: float32[])
    (enter: float32[])
    (stay: float32[])
    (later: nativeptr<Octet>)
    (now: nativeptr<Octet>)
    =
    use cells = fixed block.Cell
    use firstArc = fixed block.FirstArc
    use ends = fixed block.Ends
    use leave = fixed leave
    use enter = fixed enter
    use stay = fixed stay
    let slots = block.Slots
    let mutable arc = 0
    let mutable slot = 0

    while slot < slots do
        let cell, last = Octet.read cells slot, Octet.read firstArc (slot + 1)
        let leaving = Octet.read leave cell
        let mutable best = Octet.read later slot

        while arc < last do
            let toll = leaving + Octet.read enter (Octet.read ends arc).Into
            best <- Octet.smaller best (Octet.read later (Octet.read ends arc).Target + Octet.all toll)
            arc <- arc + 1

        Octet.write now slot (best + Octet.all (Octet.read stay cell))
        slot <- slot + 1

/// What a block's vehicles pay on their cheapest trips, and the most that any one pays.
let trips (limits: Limits) (block: Block) (price: float32[]) : struct (float * float) =
    let final slot (reaches: Octet) =
        let cost = if slot < block.Slots then reaches else Octet.Zero
        cost + (Octet.One - reaches) * Octet.all Limits.Unlimited

    let costs = Block.twoSteps block

    for table in costs do
        System.ReadOnlySpan(Array.mapi final block.Reaches).CopyTo table.Span

    let byCell () = Array.zeroCreate<float32> limits.Stride
    let leave, enter, stay = byCell (), byCell (), byCell ()
    let mutable total = 0.0
    let mutable dearest = Octet.Zero

    for step in limits.Steps .. -1 .. 0 do
        let now = costs[step % 2].Span

        if step < limits.Steps then
            tollsOf limits price step leave enter stay
            cheapestStep block leave enter stay (costs[(step + 1) % 2].At 0) (costs[step % 2].At 0)

        let starts =
            if step = 0 then block.Slots
            elif step <= block.LastDeparture then block.Origins.Length
            else 0

        for index in 0 .. starts - 1 do
            let vehicles =
                if step = 0 then
                    block.Initial[index]
                else
                    block.Demand[step * block.Origins.Length + index]

            let cost = now[if step = 0 then index else block.Origins[index]]
            let paid = Vector256.BitwiseAnd(cost, Vector256.GreaterThan(vehicles, Octet.Zero))
            total <- total + float (Octet.total (vehicles * paid))
            dearest <- Octet.larger dearest paid

    System.GC.KeepAlive costs
    let byDestination = dearest

    struct (total,
            Array.init Octet.Width (fun each -> float (byDestination.GetElement each))
            |> Array.max)

/// Price times right-hand side, over all rows.
let credit (limits: Limits) (price: float32[]) : float =
    let rows = limits.Capacity.Length
    let mutable total = 0.0

    for step in 0 .. limits.Steps - 1 do
        let mutable sum = Octet.Zero

        for vector in 0 .. rows / Octet.Width - 1 do
            let row = vector * Octet.Width
            let cell = row - limits.Stride

            let limit =
                if cell >= 0 && cell < limits.Stride then
                    Octet.load limits.Inflow (step * limits.Stride + cell)
                else
                    Octet.load limits.Capacity row

            sum <- sum + Octet.load price (step * rows + row) * limit

        total <- total + float (Octet.total sum)

    total
