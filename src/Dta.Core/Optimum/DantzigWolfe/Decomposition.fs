namespace Dta.Core.DantzigWolfe

open System.Threading
open Dta.Core
open Dta.Core.Lp

/// The sub-problems of one run, wherever they are solved.
type ISubProblems =
    /// Quotes and offers are by OD pair.
    abstract Ask: quotes: Quote[] * stop: CancellationToken -> Offer[]

type ThreadSubProblems(problem: Problem, threads: int) =
    interface ISubProblems with
        member _.Ask(quotes: Quote[], stop: CancellationToken) : Offer[] =
            Workers.init threads quotes.Length (fun pair -> SubProblem.solve problem pair quotes[pair] stop)

/// Dantzig-Wolfe decomposition as the driver runs it.
[<Sealed>]
type Decomposition(problem: Problem, subProblems: ISubProblems, gap: float, mostIterations: int) =
    /// A gap of 0 is met to the master's rounding.
    static let leastGap = 1e-7

    member _.Problem: Problem = problem

    interface IResumable<MasterState> with
        member _.Save(state: MasterState) : byte[] = SavedMaster.toBytes state
        member _.Restore(_: IRunContext, saved: byte[]) : MasterState = SavedMaster.ofBytes saved

    interface IAlgorithm<MasterState> with
        member _.Init(context: IRunContext) : MasterState = Master.init context.Threads problem

        member _.Step(context: IRunContext, state: MasterState) : MasterState =
            Interruption.during context (fun stop ->
                Master.step context.Threads problem (fun quotes -> subProblems.Ask(quotes, stop)) stop state)

        member _.Read(state: MasterState) : Reading =
            {
                Iteration = state.Iteration
                Plan = state.Upper
                Bound = min state.Lower state.Upper
                Gap = Certificate.gap state.Upper state.Lower
                Details =
                    [|
                        "master_objective_hours", Scenario.hours problem.Scenario state.Objective
                        "latest_bound_hours", Scenario.hours problem.Scenario state.LatestBound
                        "columns", float state.Columns.Length
                        "rows", float state.Rows.Length
                        "pivots", float state.Pivots
                    |]
            }

        member _.Ending(state: MasterState) : Ending =
            if Certificate.gap state.Upper state.Lower <= max gap leastGap then Ending.GapReached
            elif state.Settled then Ending.Stalled
            elif state.Iteration >= mostIterations then Ending.IterationLimit
            else Ending.Running
