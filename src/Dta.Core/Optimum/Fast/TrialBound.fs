/// The certificate in single precision and eight destinations at a time, for choosing among prices. Only
/// `Certificate.bound` is ever reported as the result.
module internal Dta.Core.Fast.TrialBound

open System.Runtime.Intrinsics

let private cheapestStep
    (limits: Limits)
    (block: Block)
    (price: float32[])
    (step: int)
    (later: Lanes[])
    (now: Lanes[])
    =
    let leave = 3 * step * limits.Stride
    let enter = leave + limits.Stride
    let stay = enter + limits.Stride

    for slot in 0 .. block.Slots - 1 do
        let cell = Lanes.get block.Cell slot

        let onRed =
            (1f - Lanes.get limits.Green (step * limits.Stride + cell)) * Limits.Unlimited

        let leaving = Lanes.get price (leave + cell) + onRed
        let mutable best = Lanes.get later slot

        for arc in Lanes.get block.FirstArc slot .. Lanes.get block.FirstArc (slot + 1) - 1 do
            let into = Lanes.get block.Into arc

            let ifClosed =
                (1f - Lanes.get limits.Open (step * limits.Stride + into)) * Limits.Unlimited

            let toll =
                leaving
                + ifClosed
                + Lanes.get price (enter + into)
                + Lanes.get price (stay + into)

            best <- Lanes.smaller best (Lanes.get later (Lanes.get block.Target arc) + Lanes.all toll)

        Lanes.set
            now
            slot
            (best
             + Lanes.all (1f + Lanes.get limits.WaveRatio cell * Lanes.get price (stay + cell)))

/// What a block's vehicles pay on their cheapest trips, and the most that any one pays.
let trips (limits: Limits) (block: Block) (price: float32[]) : struct (float * float) =
    let final slot (reaches: Lanes) =
        let cost = if slot < block.Slots then reaches else Lanes.Zero
        cost + (Lanes.One - reaches) * Lanes.all Limits.Unlimited

    let costs = Array.init 2 (fun _ -> Array.mapi final block.Reaches)
    let mutable total = 0.0
    let mutable dearest = Lanes.Zero

    for step in limits.Steps .. -1 .. 0 do
        let now = costs[step % 2]

        if step < limits.Steps then
            cheapestStep limits block price step costs[(step + 1) % 2] now

        for index in 0 .. (if step = 0 then block.Slots else block.Origins.Length) - 1 do
            let vehicles =
                if step = 0 then
                    block.Initial[index]
                else
                    block.Demand[step * block.Origins.Length + index]

            let cost = now[if step = 0 then index else block.Origins[index]]
            let paid = Vector256.BitwiseAnd(cost, Vector256.GreaterThan(vehicles, Lanes.Zero))
            total <- total + float (Lanes.total (vehicles * paid))
            dearest <- Lanes.larger dearest paid

    let lanes = dearest
    struct (total, Array.init Lanes.Width (fun lane -> float (lanes.GetElement lane)) |> Array.max)

/// Price times right-hand side, over all rows.
let credit (limits: Limits) (price: float32[]) : float =
    let rows = limits.Capacity.Length
    let mutable total = 0.0

    for step in 0 .. limits.Steps - 1 do
        let mutable sum = Lanes.Zero

        for vector in 0 .. rows / Lanes.Width - 1 do
            let row = vector * Lanes.Width
            let cell = row - limits.Stride

            let limit =
                if cell >= 0 && cell < limits.Stride then
                    Lanes.load limits.Inflow (step * limits.Stride + cell)
                else
                    Lanes.load limits.Capacity row

            sum <- sum + Lanes.load price (step * rows + row) * limit

        total <- total + float (Lanes.total sum)

    total
