namespace Dta.Core

open System
open System.Runtime.Intrinsics

/// The Lagrangian lower bound that any prices prove.
module Certificate =
    let noPrices (scenario: Scenario) : Prices =
        let size = scenario.Steps * scenario.Network.CellCount

        { Outflow = Array.zeroCreate size; Inflow = Array.zeroCreate size; Storage = Array.zeroCreate size }

    /// One step of the backward pass: by cell, the cheapest priced trip from `step`, given those from step + 1.
    /// Cells that cannot reach the destination cost infinity, and its sink 0.
    let cheapestFrom (network: Network) (prices: Prices) (step: int) (later: float[]) (now: float[]) : unit =
        for cell in 0 .. now.Length - 1 do
            let wait = later[cell]

            if wait = 0.0 || wait = infinity then
                now[cell] <- wait
            else
                let mutable best = wait

                if Network.isGreen network cell step then
                    for connector in network.Leaving[cell] do
                        let into = network.To[connector]
                        let cost = MoveCost.move network prices cell into step + later[into]

                        if cost < best then
                            best <- cost

                now[cell] <- MoveCost.stay network prices cell step + best

    /// By cell: what a vehicle for this destination pays at T.
    let finalCosts (scenario: Scenario) (destination: int) : float[] =
        scenario.Ways[destination].Moves
        |> Array.map (fun moves ->
            if moves < 0 then infinity
            elif moves = 0 then 0.0
            else 1.0)

    /// `cheapestFrom` for eight destinations at a time.
    let private cheapestForEight
        (network: Network)
        (prices: Prices)
        (step: int)
        (later: Vector512<float>[])
        (now: Vector512<float>[])
        =
        for cell in 0 .. now.Length - 1 do
            let mutable best = later[cell]

            if network.Role[cell] <> CellRole.Sink then
                if network.SignalOf[cell] < 0 || Network.isGreen network cell step then
                    for connector in network.Leaving[cell] do
                        let into = network.To[connector]
                        let toll = MoveCost.move network prices cell into step
                        best <- Vector512.MinNative(best, Vector512.Create toll + later[into])

                now[cell] <- Vector512.Create(MoveCost.stay network prices cell step) + best

    /// The step from which no price, signal or closure is left, so that the quickest ways are the cheapest.
    let private calmFrom (scenario: Scenario) (prices: Prices) =
        let network = scenario.Network

        let pricedUntil (table: float[]) =
            (MemoryExtensions.LastIndexOfAnyExcept(ReadOnlySpan table, 0.0)
             + network.CellCount)
            / network.CellCount

        [|
            if network.Signals.Length > 0 then
                scenario.Steps

            yield! [| prices.Outflow; prices.Inflow; prices.Storage |] |> Array.map pricedUntil
            yield!
                network.Restrictions
                |> Array.collect (Array.map (fun each -> if each.Value = 0.0 then each.End else 0))
        |]
        |> Array.max
        |> min scenario.Steps

    /// What the vehicles of some rows pay, whose destinations are among the eight from `first`.
    let private cheapestTrips (scenario: Scenario) (prices: Prices) (calm: int) (first: int, rows: Departures[]) =
        let freeFlow (destination: int) (step: int) (cell: int) =
            let moves =
                if destination < scenario.DestinationCount then
                    scenario.Ways[destination].Moves[cell]
                else
                    -1

            if moves < 0 then infinity else float (min moves (scenario.Steps - step + 1))

        let atCalm cell =
            Vector512.Create<float>(Array.init Vector512<float>.Count (fun each -> freeFlow (first + each) calm cell))

        let start = if calm = 0 then [||] else Array.init scenario.Network.CellCount atCalm
        let costs = [| start; Array.copy start |]
        let mutable total = 0.0

        for row in rows do
            for step in max calm (row.Start + 1) .. row.End do
                total <- total + row.Rate * freeFlow row.Destination step row.Origin

        for step in calm - 1 .. -1 .. 0 do
            let now = costs[step % 2]
            cheapestForEight scenario.Network prices step costs[(step + 1) % 2] now

            for row in rows do
                if row.Start < step && step <= row.End then
                    total <- total + row.Rate * now[row.Origin].GetElement(row.Destination - first)

        total

    /// Price times right-hand side, over all limits.
    let credit (scenario: Scenario) (prices: Prices) : float =
        let network = scenario.Network
        let mutable total = 0.0

        for step in 0 .. scenario.Steps - 1 do
            for cell in 0 .. network.CellCount - 1 do
                let at = step * network.CellCount + cell

                if prices.Outflow[at] > 0.0 then
                    total <- total + prices.Outflow[at] * CellLimits.outflow network cell step

                if prices.Inflow[at] > 0.0 then
                    total <- total + prices.Inflow[at] * CellLimits.inflow network cell step

                if prices.Storage[at] > 0.0 then
                    total <- total + prices.Storage[at] * CellLimits.storage network cell

        total

    /// In vehicle steps. No feasible plan costs less.
    let bound (threads: int) (scenario: Scenario) (prices: Prices) : float =
        let calm = calmFrom scenario prices

        let groups =
            scenario.Departures
            |> Array.groupBy (fun row -> row.Destination - row.Destination % Vector512<float>.Count)

        let trips =
            Workers.init threads groups.Length (fun index -> cheapestTrips scenario prices calm groups[index])

        Array.sum trips - (if calm = 0 then 0.0 else credit scenario prices)

    /// (plan - bound) / plan, which rounding must not take below zero.
    let gap (plan: float) (bound: float) : float =
        if plan > 0.0 then max 0.0 ((plan - bound) / plan) else 0.0
