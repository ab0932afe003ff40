/// Which shared limits the master gets rows for, when it starts with none.
module Dta.Core.DantzigWolfe.LazyRows

open Dta.Core
open Dta.Core.Lp

/// Use beyond a limit by less than this part of it is the simplex method's rounding.
[<Literal>]
let private Overrun = 1e-8

/// Two limits that one platoon fills are overrun by the same factor, give or take this one.
[<Literal>]
let private SameLoad = 1.0001

/// Whether a limit is on the flow at a junction, a signal or a change of capacity. The others mostly repeat these, and
/// every repetition is one more way to spread a price that a trip can then dodge by waiting.
let private isAtJunction (network: Network) (limit: int) : bool =
    let cell = Limit.cell network limit

    match Limit.kind limit, network.Leaving[cell] with
    | LimitKind.Storage, _ -> false
    | LimitKind.Outflow, [| only |] ->
        let next = network.To[only]

        network.SignalOf[cell] >= 0
        || network.Entering[next].Length > 1
        || network.MaxFlow[next] > network.MaxFlow[cell]
        || network.Role[next] = CellRole.Sink
    | _ -> true

/// The limits that the master's solution overruns, at junctions or `everywhere`. A platoon that is too
/// large overruns every limit along its road, so of the limits with the same users only the worst gets a row.
let overrun (problem: Problem) (form: IForm) (everywhere: bool) (state: MasterState) (weights: float[]) : MasterRow[] =
    let network = problem.Scenario.Network

    let used, users =
        Rows.usage problem form (state.Columns |> Array.map _.Column) weights

    let load (limit: int) =
        if used[limit] > 0.0 then used[limit] / Limit.capacity network limit else 0.0

    let over =
        Rows.missing problem state.Rows (fun limit ->
            used[limit] > 0.0
            && load limit > 1.0 + Overrun
            && (everywhere || isAtJunction network limit))

    // Storage that is overrun no worse than the cell's flow limits is mended along with them.
    let isOwnFault (limit: int) =
        Limit.kind limit <> LimitKind.Storage
        || load limit > SameLoad * max (load (limit - 1)) (load (limit - 2))

    (if Array.exists isOwnFault over then Array.filter isOwnFault over else over)
    |> Array.groupBy (fun limit -> users[limit])
    |> Array.map (snd >> Array.maxBy load >> Rows.create)
