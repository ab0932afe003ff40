/// The linear program (4-11) to (4-17) over the columns and rows that the master has.
module Dta.Core.DantzigWolfe.RestrictedMaster

open System
open System.Threading
open Dta.Core.Lp
open Dta.Core.Modeling

/// Trade below this many vehicles is the simplex method's rounding.
[<Literal>]
let private LeastTrade = 1e-8

/// By row: the columns that use it, and how much.
let private usersOfRows (problem: Problem) (form: IForm) (state: MasterState) : ResizeArray<struct (int * float)>[] =
    let rowOf = Array.create (Limit.count problem.Scenario) -1
    state.Rows |> Array.iteri (fun index row -> rowOf[row.Limit] <- index)
    let users = state.Rows |> Array.map (fun _ -> ResizeArray())

    for j in 0 .. state.Columns.Length - 1 do
        let add (limit: int) (amount: float) =
            if rowOf[limit] >= 0 then
                users[rowOf[limit]].Add(struct (j, amount))

        form.VisitUses(state.Columns[j].Column, Action<_, _> add)

    users

let private basis (state: MasterState) : Basis =
    let rows, over, spare =
        state.Rows |> Array.map (fun row -> row.Standings.ToTuple()) |> Array.unzip3

    {
        OfDecisions =
            Map
                [
                    "weight", state.Columns |> Array.map _.Standing
                    "overflow", over
                    "spare", spare
                ]
        OfConstraints = Map [ "limit", rows; "convexity", state.Groups ]
    }

let private withSolution (basis: Basis) (duals: float[]) (state: MasterState) : MasterState =
    let weights, rows = basis.OfDecisions["weight"], basis.OfConstraints["limit"]
    let over, spare = basis.OfDecisions["overflow"], basis.OfDecisions["spare"]

    let column (j: int) (pooled: PooledColumn) =
        { pooled with
            Standing = weights[j]
            Idle = if weights[j] = Standing.Basic then 0 else pooled.Idle + 1
        }

    let row (r: int) (old: MasterRow) =
        { old with
            Latest = Limit.priceOfDual duals[r]
            Standings = struct (rows[r], over[r], spare[r])
            Unpriced = if rows[r] = Standing.Basic then old.Unpriced + 1 else 0
        }

    { state with
        Columns = Array.mapi column state.Columns
        Rows = Array.mapi row state.Rows
        Groups = basis.OfConstraints["convexity"]
    }

/// None if the solver was stopped or failed.
let solve (problem: Problem) (form: IForm) (state: MasterState) (stop: CancellationToken) : SolvedMaster option =
    let columns, rows =
        [| 0 .. state.Columns.Length - 1 |], [| 0 .. state.Rows.Length - 1 |]

    let users, totals = usersOfRows problem form state, Problem.totals problem
    let members = totals |> Array.map (fun _ -> ResizeArray())

    state.Columns
    |> Array.iteri (fun j pooled -> members[Columns.group problem pooled.Column].Add j)

    let trades =
        state.Rows |> Array.map (fun row -> form.TradePrices(state, row).ToTuple())

    let floor, ceiling = Array.get trades >> fst, Array.get trades >> snd

    let tradedIf (price: int -> float) (r: int) =
        0.0, (if price r > 0.0 then infinity else 0.0)

    let weight = Decisions.nonNegative "weight" columns
    let overflow = Decisions.continuous "overflow" (tradedIf ceiling) rows
    let spare = Decisions.continuous "spare" (tradedIf floor) rows

    // (4-12) to (4-15)
    let limits =
        Constraints.forAll "limit" rows (fun r ->
            Linear.sumBy (fun (struct (j, amount)) -> amount * weight.At j) users[r]
            - overflow.At r
            + spare.At r
            <== Limit.capacity problem.Scenario.Network state.Rows[r].Limit)

    // (4-16)
    let convexity =
        Constraints.forAll "convexity" [| 0 .. totals.Length - 1 |] (fun g ->
            Linear.sumBy weight.At members[g] == totals[g])

    // (4-11)
    let travelTime =
        columns |> Linear.sumBy (fun j -> state.Columns[j].Column.Cost * weight.At j)

    let trade =
        rows |> Linear.sumBy (fun r -> ceiling r * overflow.At r - floor r * spare.At r)

    let solution =
        Model.minimize (travelTime + trade)
        |> Model.over weight
        |> Model.over overflow
        |> Model.over spare
        |> Model.subjectTo limits
        |> Model.subjectTo convexity
        |> Solver.solve { Settings.using Backend.Clp with Start = Some(basis state); Primal = true; Stop = stop }

    match solution.Outcome, solution.Basis with
    | Outcome.Optimal, Some basis ->
        let solved = withSolution basis (solution.Duals limits) state

        Some
            {
                State = { solved with Objective = solution.Objective; Pivots = solution.Iterations }
                Weights = solution.Values weight
                GroupDuals = solution.Duals convexity
                Confined =
                    Array.append (solution.Values overflow) (solution.Values spare)
                    |> Array.exists (fun n -> n > LeastTrade)
            }
    | _ -> None
