/// A cell's flow limits, infinite where its neighbours' limits imply them. A price method leaves those out, since each
/// copy of a binding limit would shorten its stable step.
module internal Dta.Core.BindingLimits

let private unlessImplied (limit: float) (implied: float) =
    if implied <= limit then infinity else limit

/// On green.
let outflow (network: Network) (cell: int) : float =
    network.Leaving[cell]
    |> Array.sumBy (fun connector -> network.MaxFlow[network.To[connector]])
    |> unlessImplied (CellLimits.outflowOnGreen network cell)

/// Without restrictions.
let inflow (network: Network) (cell: int) : float =
    network.Entering[cell]
    |> Array.sumBy (fun connector -> outflow network network.From[connector])
    |> unlessImplied network.MaxFlow[cell]
