/// The prices of the limits as tolls. A toll is paid on entering a cell, but prices also fall due inside it and on
/// leaving it, so a vehicle pays on entry what it can expect to run up there under the plan.
module Dta.Core.MarginalTolls

/// At the full price a bottleneck costs exactly as much as the way round it, so that any use up to its capacity is an
/// equilibrium, and none at all if the price is a hair too high. A little less keeps it full behind a short queue.
[<Literal>]
let private ChargedPart = 0.98

/// By step of entry, in steps per vehicle.
let ofCell (plan: Plan) (prices: Prices) (cell: int) : float[] =
    let network = plan.Scenario.Network
    let tolls = Array.zeroCreate plan.Scenario.Steps
    // What a vehicle that is in the cell one step later has still to pay in it.
    let mutable later = 0.0

    for step in tolls.Length - 1 .. -1 .. 0 do
        let at = step * network.CellCount + cell
        tolls[step] <- ChargedPart * (prices.Inflow[at] + prices.Storage[at] + later)
        let present = plan.Occupancy[step][cell]

        let leaving =
            if not (Network.isGreen network cell step) then 0.0
            elif present > Plan.SmallestFlow then min 1.0 (plan.Outflow[step][cell] / present)
            else 1.0

        later <-
            MoveCost.storage network prices cell step
            + leaving * prices.Outflow[at]
            + (1.0 - leaving) * later

    tolls
