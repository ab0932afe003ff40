/// Which shared limits the restricted master gets rows for.
module Dta.Core.DantzigWolfe.Rows

open System
open System.Collections.Generic
open Dta.Core
open Dta.Core.Lp
open Dta.Core.Modeling

let create (limit: int) : MasterRow =
    {
        Limit = limit
        Latest = 0.0
        Centre = 0.0
        Standings = struct (Standing.Basic, Standing.AtLeast, Standing.AtLeast)
        Unpriced = 0
    }

/// Scatters numbers, so that sums of marks differ for different sets of columns.
let private mark (column: int) : int64 =
    let spread = (int64 column + 1L) * 0x2545F4914F6CDD1DL
    (spread ^^^ (spread >>> 29)) * 0x2545F4914F6CDD1DL

/// By limit: how much the weighted columns use, and a fingerprint of which ones do.
let private usage (problem: Problem) (columns: Column[]) (weights: float[]) : float[] * int64[] =
    let used = Array.zeroCreate (Limit.count problem.Scenario)
    let users = Array.zeroCreate used.Length

    for j in 0 .. columns.Length - 1 do
        if weights[j] > 0.0 then
            let weight, mark = weights[j], mark j

            let add (limit: int) (amount: float) =
                used[limit] <- used[limit] + weight * amount
                users[limit] <- users[limit] + mark

            Columns.visitUses problem columns[j] (Action<_, _> add)

    used, users

let private missing (problem: Problem) (rows: MasterRow[]) (isWanted: int -> bool) : int[] =
    let known = HashSet(rows |> Seq.map _.Limit)

    [|
        for limit in 0 .. Limit.count problem.Scenario - 1 do
            if
                isWanted limit
                && not (known.Contains limit)
                && Limit.canBind problem.Scenario.Network limit
            then
                limit
    |]

/// The published master has every row. Those that no column touches are empty, and wait until one does.
let touched (problem: Problem) (rows: MasterRow[]) (columns: Column[]) : MasterRow[] =
    let used, _ = usage problem columns (Array.create columns.Length 1.0)
    missing problem rows (fun limit -> used[limit] > 0.0) |> Array.map create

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

/// Lazy rows: the limits that the master's solution overruns, at junctions or `everywhere`. A platoon that is too
/// large overruns every limit along its road, so of the limits with the same users only the worst gets a row.
let overrun (problem: Problem) (everywhere: bool) (state: MasterState) (weights: float[]) : MasterRow[] =
    let network = problem.Scenario.Network
    let used, users = usage problem (state.Columns |> Array.map _.Column) weights

    let load (limit: int) =
        if used[limit] > 0.0 then used[limit] / Limit.capacity network limit else 0.0

    let over =
        missing problem state.Rows (fun limit ->
            used[limit] > 0.0
            && load limit > 1.0 + 1e-8
            && (everywhere || isAtJunction network limit))

    // Storage that is overrun no worse than the cell's flow limits is mended along with them.
    let isOwnFault (limit: int) =
        Limit.kind limit <> LimitKind.Storage
        || load limit > 1.0001 * max (load (limit - 1)) (load (limit - 2))

    (if Array.exists isOwnFault over then Array.filter isOwnFault over else over)
    |> Array.groupBy (fun limit -> users[limit])
    |> Array.map (snd >> Array.maxBy load >> create)
