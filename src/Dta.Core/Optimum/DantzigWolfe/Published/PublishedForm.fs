/// The decomposition as chapter 4 has it: a column for a whole OD pair, sub-problems with capacity rows of their own,
/// all rows in the master, prices as they come, and no column ever dropped.
module Dta.Core.DantzigWolfe.PublishedForm

open System.Collections.Generic
open System.Threading
open Dta.Core
open Dta.Core.Lp
open Dta.Core.Modeling

/// (4-19) to (4-29): the program of chapter 3 for this pair alone, with the master's prices as tolls.
let private cheapestFlows
    (problem: Problem)
    (pair: int)
    (quote: Quote)
    (stop: CancellationToken)
    (prices: Prices)
    : Offer option =
    let whole = problem.Scenario

    let rows =
        whole.Departures
        |> Array.indexed
        |> Array.filter (fun (row, _) -> whole.PairOf[row] = pair)

    let scenario = Scenario.withDepartures (Array.map snd rows) whole
    Quote.setBlend prices quote 0.0
    let lp = Formulation.priced (Some prices) scenario
    let start = Formulation.cheapestTripsBasis scenario prices lp

    let solution =
        lp.Model
        |> Solver.solve { Settings.using Backend.Clp with Start = Some start; Stop = stop }

    if solution.Outcome = Outcome.Optimal then
        let moves (step: int) =
            Array.map (fun (move: Move) -> step * whole.Network.ConnectorCount + move.Connector, move.Value)

        let column =
            Formulation.flows scenario lp solution
            |> Array.mapi moves
            |> Array.concat
            |> PairFlows.ofFlows problem pair

        let undercuts (dual: float) =
            solution.Objective < dual - Columns.Worthwhile

        let limits, own = Formulation.prices lp solution

        Some
            {
                Columns = if Array.exists undercuts quote.ToBeat then [| column |] else [||]
                Costs = [| solution.Objective |]
                OwnLimits = limits
                OwnPrices = own
            }
    else
        None

/// (4-12) to (4-15): the master has every row. Those that no column touches are empty, and wait for one.
let private touched (problem: Problem) (form: IForm) (rows: MasterRow[]) (columns: Column[]) : MasterRow[] =
    let used, _ = Rows.usage problem form columns (Array.create columns.Length 1.0)

    Rows.missing problem rows (fun limit -> used[limit] > 0.0)
    |> Array.map Rows.create

/// The published bound rests on the sub-problems' own capacity rows, which a certificate knows nothing of. Adding
/// their prices to the master's gives one that does as well at the optimum, where only one pair can fill a limit.
let private withOwnPrices (threads: int) (problem: Problem) (offers: Offer[]) (state: MasterState) : MasterState =
    let own = Dictionary<int, float>()

    for offer in offers do
        Array.iter2
            (fun limit price -> own[limit] <- max price (own.GetValueOrDefault limit))
            offer.OwnLimits
            offer.OwnPrices

    let known = HashSet(state.Rows |> Seq.map _.Limit)

    let rows =
        Array.append
            state.Rows
            [|
                for limit in Seq.sort own.Keys do
                    if not (known.Contains limit) then
                        Rows.create limit
            |]

    let noted = { state with LatestBound = Rows.bound problem state.Rows offers 0 0.0 }

    let tryWith (best: MasterState) (share: float) =
        let centre (row: MasterRow) =
            { row with Centre = row.Latest + share * own.GetValueOrDefault row.Limit }

        let tried = { best with Rows = Array.map centre rows }

        let bound =
            Certificate.bound threads problem.Scenario (Rows.centre problem tried.Rows)

        if bound > best.Lower then { tried with Lower = bound } else best

    List.fold tryWith noted [ 0.0; 1.0 ]

let create (problem: Problem) : IForm =
    { new IForm with
        member _.VisitUses(column, visit) =
            PairFlows.visitUses problem column visit

        member _.FirstColumns(quickest) =
            Problem.groups problem
            |> Array.map (fun (pair, _) -> PairFlows.loaded problem quickest pair)

        member form.FirstRows(columns) = touched problem form [||] columns
        member _.Blends = [| 0.0 |]
        member _.TradePrices(_, _) = struct (0.0, 0.0)

        member _.Offer(pair, quote, scratch, stop) =
            cheapestFlows problem pair quote stop scratch

        member form.Absorb(threads, solved, offers) =
            let bounded = withOwnPrices threads problem offers solved.State
            bounded, touched problem form bounded.Rows (offers |> Array.collect _.Columns)

        member _.Mend(inUse, _) = inUse
        member _.NextReach(_, after) = after.Reach
    }
