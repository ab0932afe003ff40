/// The agent of one OD pair. It keeps nothing between iterations: its offer follows from the quote alone.
module Dta.Core.DantzigWolfe.SubProblem

open System
open System.Buffers
open System.Threading
open Dta.Core

let formOf (problem: Problem) : IForm =
    if problem.Published then PublishedForm.create problem else TripForm.create problem

/// Lends zeroed price tables, so that an iteration over hundreds of pairs does not allocate hundreds of them.
let private withTables (scenario: Scenario) (work: Prices -> 'Result) : 'Result =
    let size = scenario.Steps * scenario.Network.CellCount
    let tables = Array.init 3 (fun _ -> ArrayPool<float>.Shared.Rent size)

    try
        tables |> Array.iter (fun table -> Array.Clear(table, 0, size))
        work { Outflow = tables[0]; Inflow = tables[1]; Storage = tables[2] }
    finally
        for table in tables do
            ArrayPool.Shared.Return table

/// The offer of a sub-problem that was stopped.
let private nothing (quote: Quote) : Offer =
    {
        Columns = [||]
        Costs = Array.create quote.Blends.Length -infinity
        OwnLimits = [||]
        OwnPrices = [||]
    }

/// The pair's columns of negative reduced cost, (4-18), and its part of the lower bound.
let solve (problem: Problem) (pair: int) (quote: Quote) (stop: CancellationToken) : Offer =
    if stop.IsCancellationRequested then
        nothing quote
    else
        withTables problem.Scenario (fun prices -> (formOf problem).Offer(pair, quote, prices, stop))
        |> Option.defaultValue (nothing quote)
