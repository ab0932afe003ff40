namespace Dta.Core.Fast

open System.IO
open Dta.Core

/// What the solver works out once.
type internal FastProblem =
    {
        Scenario: Scenario
        Target: float
        Blocks: Block[]
        Limits: Limits
        /// The total of a known plan.
        PlanToBeat: float
    }

/// The solver after some batches, with totals in vehicle steps. The arrays behind it can run to gigabytes, so a step
/// takes them over instead of copying them. A state whose arrays were taken rebuilds them by repeating its batches, so
/// that every state stays valid.
[<ReferenceEquality>]
type internal FastState =
    {
        Workspace: Lazy<Workspace>
        /// The iterations and settings of each batch so far, latest first.
        Batches: (int * Pace) list
        Iteration: int
        Pace: Pace
        BestPlan: float
        BestBound: float
    }

/// The system optimum by a primal-dual method with an entropic step on route shares.
module internal FastSolver =
    /// Memory for the solver's own arrays.
    let bytesNeeded (scenario: Scenario) : float =
        let network = scenario.Network
        let cells = float (Limits.stride network)

        let blockBytes group =
            let slots = Block.slotsOf scenario group
            let arcs = slots |> Array.sumBy (snd >> Array.length)
            // Odds, summed flows and two plans by arc; summed waiting by slot; three totals by cell.
            32.0 * (4.0 * float arcs + float slots.Length) + 12.0 * cells

        // Eight tables of rows, three of limits, and the final prices in double precision.
        let rows = (8.0 * 12.0 + 12.0 + 24.0) * cells

        float (scenario.Steps + 1)
        * (rows + Array.sumBy blockBytes (Block.group 1 scenario))

    let problem (threads: int) (target: float) (scenario: Scenario) (planToBeat: float) : FastProblem =
        let groups = Block.group threads scenario

        {
            Scenario = scenario
            Target = target
            Blocks = Workers.init threads groups.Length (fun index -> Block.create scenario groups[index])
            Limits = Limits.create scenario
            PlanToBeat = planToBeat
        }

    let private emptyWorkspace (problem: FastProblem) =
        Workspace(problem.Scenario, problem.Target, problem.Blocks, problem.Limits)

    let init (problem: FastProblem) : FastState =
        let noPrices = Array.zeroCreate problem.Limits.Size

        let free =
            problem.Blocks
            |> Array.map (fun block -> TrialBound.trips problem.Limits block noPrices)

        let paid = free |> Array.sumBy (fun (struct (paid, _)) -> paid)

        let dearest =
            free |> Array.fold (fun most (struct (_, dearest)) -> max most dearest) 1.0

        {
            Workspace = lazy (emptyWorkspace problem)
            Batches = []
            Iteration = 0
            Pace = Pace.first (paid / Scenario.trips problem.Scenario) dearest
            BestPlan = problem.PlanToBeat
            BestBound = paid
        }

    /// The state's own arrays, which the caller must release.
    let private take (threads: int) (problem: FastProblem) (state: FastState) =
        if state.Workspace.Value.TryTake state.Iteration then
            state.Workspace.Value
        else
            let start = init problem
            let workspace = start.Workspace.Value

            let repeat (length: int, pace: Pace) (plan: float, bound: float) =
                for _ in 1..length do
                    workspace.Iterate(threads, pace)

                let latest = workspace.Assess(threads, pace.Memory, plan, bound)
                min plan latest.Plan, max bound latest.Bound

            List.foldBack repeat state.Batches (start.BestPlan, start.BestBound) |> ignore
            workspace

    /// Reads from a state's arrays.
    let inspect (threads: int) (problem: FastProblem) (state: FastState) (read: Workspace -> 'Result) : 'Result =
        let workspace = take threads problem state
        let result = read workspace
        workspace.Release()
        result

    /// One batch of iterations, or part of one if the run is interrupted.
    let step (context: IRunContext) (problem: FastProblem) (state: FastState) : FastState =
        inspect context.Threads problem state (fun workspace ->
            let mutable length = 0

            while length = 0 || (length < Pace.Batch && not context.Interrupted) do
                workspace.Iterate(context.Threads, state.Pace)
                length <- length + 1

            let latest =
                workspace.Assess(context.Threads, state.Pace.Memory, state.BestPlan, state.BestBound)

            let iteration = state.Iteration + length

            {
                Workspace = Lazy<Workspace> workspace
                Batches = (length, state.Pace) :: state.Batches
                Iteration = iteration
                Pace = Pace.next problem.Target iteration state.BestPlan state.BestBound latest state.Pace
                BestPlan = min state.BestPlan latest.Plan
                BestBound = max state.BestBound latest.Bound
            })

    let write (writer: BinaryWriter) (problem: FastProblem) (state: FastState) : unit =
        let row (length: int, pace: Pace) =
            [| float length; pace.Eta; pace.Gain; pace.Memory |]

        Packing.writeArray writer [| state.BestPlan; state.BestBound |]
        Packing.writeRows writer ((state.Iteration, state.Pace) :: state.Batches |> List.map row |> List.toArray)
        inspect 1 problem state _.Write(writer)

    let read (reader: BinaryReader) (problem: FastProblem) : FastState =
        let best: float[] = Packing.readArray reader

        let batch (row: float[]) =
            int row[0], { Eta = row[1]; Gain = row[2]; Memory = row[3] }

        let batches = Packing.readRows reader |> Array.map batch
        let workspace = emptyWorkspace problem
        workspace.Read reader

        {
            Workspace = Lazy<Workspace> workspace
            Batches = List.ofArray batches[1..]
            Iteration = fst batches[0]
            Pace = snd batches[0]
            BestPlan = best[0]
            BestBound = best[1]
        }
