/// The prices of the limits as tolls. A toll is paid on entering a cell, but prices also fall due inside it and on
/// leaving it, so a vehicle pays on entry what it can expect to run up there under the plan.
module Dta.Core.MarginalTolls

/// By step of entry, in steps per vehicle.
let ofCell (plan: Plan) (prices: Prices) (cell: int) : float[] =
    let network = plan.Scenario.Network
    let tolls = Array.zeroCreate plan.Scenario.Steps
    // What a vehicle that is in the cell one step later has still to pay in it.
    let mutable later = 0.0

    for step in tolls.Length - 1 .. -1 .. 0 do
        let at = step * network.CellCount + cell
        tolls[step] <- prices.Inflow[at] + prices.Storage[at] + later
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
