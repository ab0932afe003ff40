namespace Dta.Core.Fast

open Dta.Core

/// What the solver works out once. Totals are in vehicle steps.
type FastProblem =
    internal
        {
            Scenario: Scenario
            Target: float
            Blocks: Block[]
            Limits: Limits
            /// The quickest routes, loaded: the plan to beat.
            Quickest: Plan
        }

/// A plan and prices, and the gap that they prove in double precision.
type Proof = { Plan: Plan; Prices: Prices; Gap: float }

/// The solver after some batches. The arrays behind it run to gigabytes, so a step takes them over instead of copying
/// them. A state whose arrays were taken rebuilds them by repeating its batches, so that every state stays valid.
[<ReferenceEquality>]
type FastState =
    internal
        {
            Workspace: Lazy<Workspace>
            /// The iterations and settings of each batch so far, latest first.
            Batches: (int * Pace) list
            Iteration: int
            Pace: Pace
            BestPlan: float
            BestBound: float
            /// The last iteration at which the gap had shrunk by a tenth, and that gap.
            Advance: struct (int * float)
            /// Once the target is proven.
            Proof: Proof option
        }

/// The system optimum by a primal-dual method with an entropic step on route shares.
module FastSolver =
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

    let problem (threads: int) (target: float) (scenario: Scenario) : FastProblem =
        let groups = Block.group threads scenario

        {
            Scenario = scenario
            Target = target
            Blocks = Workers.init threads groups.Length (fun index -> Block.create scenario groups[index])
            Limits = Limits.create scenario
            Quickest = Loading.quickest scenario
        }

    let private newWorkspace (problem: FastProblem) =
        Workspace(problem.Scenario, problem.Target, problem.Blocks, problem.Limits)

    let private prove (threads: int) (problem: FastProblem) (plan: Plan) (prices: Prices) =
        let bound = Certificate.bound threads problem.Scenario prices
        { Plan = plan; Prices = prices; Gap = Certificate.gap plan.VehicleSteps bound }

    let private gapOf (state: FastState) =
        Certificate.gap state.BestPlan state.BestBound

    /// Rounding alone must not keep an optimal plan from a target of zero.
    let private meets (problem: FastProblem) (proof: Proof) = proof.Gap <= problem.Target + 1e-12

    /// Starts from the quickest routes and the bound of an empty network, which is enough where nothing is congested.
    let init (threads: int) (problem: FastProblem) : FastState =
        let noPrices = Array.zeroCreate problem.Limits.Size

        let free =
            problem.Blocks
            |> Array.map (fun block -> TrialBound.trips problem.Limits block noPrices)

        let bound = free |> Array.sumBy (fun (struct (paid, _)) -> paid)

        let dearest =
            free |> Array.fold (fun most (struct (_, dearest)) -> max most dearest) 1.0

        let plan = problem.Quickest.VehicleSteps

        let proof =
            if Certificate.gap plan bound <= problem.Target + 1e-6 then
                Some(prove threads problem problem.Quickest (Certificate.noPrices problem.Scenario))
            else
                None

        {
            Workspace = lazy (newWorkspace problem)
            Batches = []
            Iteration = 0
            Pace = Pace.first (bound / Scenario.trips problem.Scenario) dearest
            BestPlan = plan
            BestBound = bound
            Advance = struct (0, 1.0)
            Proof = proof |> Option.filter (meets problem)
        }

    /// The state's own arrays, which the caller must release.
    let private take (threads: int) (problem: FastProblem) (state: FastState) =
        if state.Workspace.Value.TryTake state.Iteration then
            state.Workspace.Value
        else
            let workspace = newWorkspace problem
            let start = init threads problem

            let repeat (length: int, pace: Pace) (plan: float, bound: float) =
                for _ in 1..length do
                    workspace.Iterate(threads, pace)

                let latest = workspace.Assess(threads, pace.Memory, plan, bound)
                min plan latest.Plan, max bound latest.Bound

            List.foldBack repeat state.Batches (start.BestPlan, start.BestBound) |> ignore
            workspace

    let private proveBest (threads: int) (problem: FastProblem) (workspace: Workspace) (state: FastState) =
        let found =
            if state.BestPlan < problem.Quickest.VehicleSteps then
                workspace.BestPlan()
            else
                problem.Quickest

        prove threads problem (List.minBy _.VehicleSteps [ found; problem.Quickest ]) (workspace.BestPrices())

    /// One batch of iterations, or part of one if the run is interrupted.
    let step (context: IRunContext) (problem: FastProblem) (state: FastState) : FastState =
        let threads = context.Threads
        let workspace = take threads problem state
        let mutable length = 0

        while length = 0 || (length < Pace.Batch && not context.Interrupted) do
            workspace.Iterate(threads, state.Pace)
            length <- length + 1

        let latest =
            workspace.Assess(threads, state.Pace.Memory, state.BestPlan, state.BestBound)

        let iteration = state.Iteration + length

        let next =
            { state with
                Workspace = Lazy<Workspace> workspace
                Batches = (length, state.Pace) :: state.Batches
                Iteration = iteration
                Pace = Pace.next problem.Target iteration state.BestPlan state.BestBound latest state.Pace
                BestPlan = min state.BestPlan latest.Plan
                BestBound = max state.BestBound latest.Bound
            }

        let gap = gapOf next
        let struct (_, earlierGap) = state.Advance
        let worthProving = gap <= problem.Target && gap < gapOf state

        let proof =
            if worthProving then Some(proveBest threads problem workspace next) else None

        workspace.Release()

        { next with
            Advance = if gap < 0.9 * earlierGap then struct (iteration, gap) else state.Advance
            Proof = proof |> Option.filter (meets problem)
        }

    /// The best plan and prices so far.
    let best (threads: int) (problem: FastProblem) (state: FastState) : Proof =
        match state.Proof with
        | Some proof -> proof
        | None when state.Iteration = 0 ->
            prove threads problem problem.Quickest (Certificate.noPrices problem.Scenario)
        | None ->
            let workspace = take threads problem state
            let proof = proveBest threads problem workspace state
            workspace.Release()
            proof

    /// Single precision cannot prove every gap, so a run that has long stopped advancing ends.
    let private hasStalled (state: FastState) =
        let struct (since, _) = state.Advance
        state.Iteration > 3 * since + 10_000

    let algorithm (problem: FastProblem) : IAlgorithm<FastState> =
        { new IAlgorithm<FastState> with
            member _.Init context = init context.Threads problem
            member _.Step(context, state) = step context problem state

            member _.Read state =
                {
                    Iteration = state.Iteration
                    Plan = state.BestPlan
                    Bound = min state.BestBound state.BestPlan
                    Gap = gapOf state
                    Details = [| struct ("eta_per_step", state.Pace.Eta); struct ("gain", state.Pace.Gain) |]
                }

            member _.Ending state =
                if state.Proof.IsSome then Ending.GapReached
                elif hasStalled state then Ending.Stalled
                else Ending.Running
        }
