/// What a move into a cell costs besides its time.
module Dta.Core.MoveCost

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
