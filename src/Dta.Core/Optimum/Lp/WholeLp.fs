namespace Dta.Core.Lp

open System.Threading
open Dta.Core
open Dta.Core.Modeling

[<RequireQualifiedAccess>]
module Interruption =
    /// Runs a solver with a token that is cancelled when the run is interrupted.
    let during (context: IRunContext) (work: CancellationToken -> 'Result) : 'Result =
        // Not disposed of: it holds nothing, and a last tick may still come after the timer has gone.
        let source = new CancellationTokenSource()

        let check (_: obj) =
            if context.Interrupted then
                source.Cancel()

        check null
        use _ = new Timer(TimerCallback check, null, 20, 20)
        work source.Token

[<ReferenceEquality>]
type LpState =
    {
        Plan: Plan
        Prices: Prices
        Bound: float
        /// None until the solver has run.
        Outcome: Outcome option
        Pivots: int
    }

/// The whole linear program, given to a general solver. Whatever the solver returns is loaded to make it feasible,
/// and its duals are priced to prove a bound, so an early or inexact answer is still a plan with a proof.
[<Sealed>]
type WholeLp(scenario: Scenario, backend: Backend, tolerance: float) =
    /// The quickest routes are this far from free flow when they take twice as long.
    static let jammedGap = 0.5

    let withPlan (plan: Plan) (state: LpState) =
        if plan.VehicleSteps < state.Plan.VehicleSteps then { state with Plan = plan } else state

    let withPrices (threads: int) (limits: int[], values: float[]) (state: LpState) =
        let prices = Limit.toPrices scenario limits values
        let bound = Certificate.bound threads scenario prices
        if bound > state.Bound then { state with Prices = prices; Bound = bound } else state

    let solve (threads: int) (state: LpState) (stop: CancellationToken) =
        let lp = Formulation.create scenario
        let takesBasis = backend = Backend.Clp || backend = Backend.Highs

        // The cheapest trips are a good start while few limits bind, but not under long queues.
        let isJammed = Certificate.gap state.Plan.VehicleSteps state.Bound > jammedGap

        let start =
            if takesBasis && not isJammed && not stop.IsCancellationRequested then
                Some(Formulation.cheapestTripsBasis scenario state.Prices lp)
            else
                None

        let solution =
            lp.Model
            |> Solver.solve
                { Settings.using backend with Start = start; Primal = isJammed; Stop = stop; Tolerance = tolerance }

        let solved =
            { state with Outcome = Some solution.Outcome; Pivots = solution.Iterations }

        let planned =
            if solution.HasValues then
                let plan = Loading.ofFlows scenario (Formulation.flows scenario lp solution)
                // Flows that were scaled down miss their later moves, and may do better without the holding.
                solved |> withPlan plan |> withPlan (Loading.routingOnly plan)
            else
                solved

        if solution.HasDuals then
            withPrices threads (Formulation.prices lp solution) planned
        else
            planned

    interface IAlgorithm<LpState> with
        member _.Init(context: IRunContext) : LpState =
            let prices = Certificate.noPrices scenario

            {
                Plan = Loading.quickest scenario
                Prices = prices
                Bound = Certificate.bound context.Threads scenario prices
                Outcome = None
                Pivots = 0
            }

        member _.Step(context: IRunContext, state: LpState) : LpState =
            Interruption.during context (solve context.Threads state)

        member _.Read(state: LpState) : Reading =
            {
                Iteration = if state.Outcome.IsSome then max 1 state.Pivots else 0
                Plan = state.Plan.VehicleSteps
                Bound = state.Bound
                Gap = Certificate.gap state.Plan.VehicleSteps state.Bound
                Details = [||]
            }

        member _.Ending(state: LpState) : Ending =
            match state.Outcome with
            | None
            | Some Outcome.Stopped -> Ending.Running
            | Some Outcome.Optimal -> Ending.Done
            | Some _ -> Ending.Stalled
