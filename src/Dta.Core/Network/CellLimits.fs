/// The three limits of a cell in a step, (3-7) to (3-9). A limit that a cell does not have is infinite.
module Dta.Core.CellLimits

/// F, for a method that keeps red lights apart.
let inline outflowOnGreen (network: Network) (cell: int) : float = network.MaxFlow[cell]

/// The most that may leave: F on green, and nothing on red.
let inline outflow (network: Network) (cell: int) (step: int) : float =
    if network.SignalOf[cell] < 0 || Network.isGreen network cell step then
        outflowOnGreen network cell
    else
        0.0

/// The most that may enter: F, or the least of the restrictions in force.
let inline inflow (network: Network) (cell: int) (step: int) : float =
    let mutable limit = network.MaxFlow[cell]

    for restriction in network.Restrictions[cell] do
        if restriction.Start <= step && step < restriction.End && restriction.Value < limit then
            limit <- restriction.Value

    limit

/// Whether a restriction lets nothing in. Like a red light, that needs no price: no trip can make the move.
let inline isClosed (network: Network) (cell: int) (step: int) : bool =
    network.Restrictions[cell].Length > 0 && inflow network cell step = 0.0

/// The most that inflow + delta x occupancy may be.
let inline storage (network: Network) (cell: int) : float =
    network.WaveRatio[cell] * network.MaxVehicles[cell]

/// The most that may enter while the cell holds `occupancy`: the inflow and storage limits together.
let inline room (network: Network) (cell: int) (step: int) (occupancy: float) : float =
    let space = network.WaveRatio[cell] * (network.MaxVehicles[cell] - occupancy)
    let limit = inflow network cell step

    if space >= limit then limit
    elif space > 0.0 then space
    else 0.0
