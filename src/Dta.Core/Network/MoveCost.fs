/// What a vehicle pays: to the optimum in the prices of the limits that it uses, and to a selfish driver in tolls.
module Dta.Core.MoveCost

/// The storage price of being in a cell during a step, whether or not the vehicle then moves on.
let inline storage (network: Network) (prices: Prices) (cell: int) (step: int) : float =
    network.WaveRatio[cell] * prices.Storage[step * network.CellCount + cell]

/// All that it costs to be in a cell during a step: the step itself, and that price.
let inline stay (network: Network) (prices: Prices) (cell: int) (step: int) : float =
    1.0 + storage network prices cell step

/// What a move adds to that: the outflow price of the cell left, and the inflow and storage prices of the cell entered.
/// It is infinite into a closed cell.
let inline move (network: Network) (prices: Prices) (from: int) (into: int) (step: int) : float =
    let row = step * network.CellCount

    if CellLimits.isClosed network into step then
        infinity
    else
        prices.Outflow[row + from]
        + prices.Inflow[row + into]
        + prices.Storage[row + into]

/// The money paid on entering a cell in a step. Tolls that overlap add up.
let inline toll (network: Network) (cell: int) (step: int) : float =
    let mutable amount = 0.0

    for charge in network.Tolls[cell] do
        if charge.Start <= step && step < charge.End then
            amount <- amount + charge.Value

    amount

/// That toll as the steps of travel that a driver would give to avoid it.
let inline tollSteps (scenario: Scenario) (cell: int) (step: int) : float =
    let amount = toll scenario.Network cell step

    if amount = 0.0 then
        0.0
    else
        amount * 3600.0 / (scenario.ValueOfTimePerHour * scenario.StepSeconds)
