namespace Dta.Core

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

    let private cheapestTrips (scenario: Scenario) (prices: Prices) (destination: int) =
        let rows =
            scenario.Departures |> Array.filter (fun row -> row.Destination = destination)

        let costs = Array.init 2 (fun _ -> finalCosts scenario destination)
        let mutable total = 0.0

        for step in scenario.Steps .. -1 .. 0 do
            let now = costs[step % 2]

            if step < scenario.Steps then
                cheapestFrom scenario.Network prices step costs[(step + 1) % 2] now

            for row in rows do
                if row.Start < step && step <= row.End then
                    total <- total + row.Rate * now[row.Origin]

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
        let trips =
            Workers.init threads scenario.DestinationCount (cheapestTrips scenario prices)

        Array.sum trips - credit scenario prices

    /// (plan - bound) / plan, which rounding must not take below zero.
    let gap (plan: float) (bound: float) : float =
        if plan > 0.0 then max 0.0 ((plan - bound) / plan) else 0.0
