/// The rows of the restricted master, and what their prices prove.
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
let usage (problem: Problem) (form: IForm) (columns: Column[]) (weights: float[]) : float[] * int64[] =
    let used = Array.zeroCreate (Limit.count problem.Scenario)
    let users = Array.zeroCreate used.Length

    for j in 0 .. columns.Length - 1 do
        if weights[j] > 0.0 then
            let weight, mark = weights[j], mark j

            let add (limit: int) (amount: float) =
                used[limit] <- used[limit] + weight * amount
                users[limit] <- users[limit] + mark

            form.VisitUses(columns[j], Action<_, _> add)

    used, users

/// The wanted limits that can bind and have no row yet.
let missing (problem: Problem) (rows: MasterRow[]) (isWanted: int -> bool) : int[] =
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

/// The prices of the best bound so far.
let centre (problem: Problem) (rows: MasterRow[]) : Prices =
    Limit.toPrices problem.Scenario (rows |> Array.map _.Limit) (rows |> Array.map _.Centre)

let blended (blend: float) (row: MasterRow) : float =
    blend * row.Centre + (1.0 - blend) * row.Latest

/// The lower bound that the offers prove at the blend with this index: their costs, less price times limit.
let bound (problem: Problem) (rows: MasterRow[]) (offers: Offer[]) (index: int) (blend: float) : float =
    let credit (row: MasterRow) =
        blended blend row * Limit.capacity problem.Scenario.Network row.Limit

    (offers |> Array.sumBy (fun offer -> offer.Costs[index]))
    - Array.sumBy credit rows
