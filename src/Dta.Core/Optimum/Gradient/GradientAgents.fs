namespace Dta.Core.Gradient

open System
open Dta.Core
open Dta.Core.Regions

/// How far a region is from the end of the method. It travels as the values of RegionTurn.Report.
type RoundReport =
    {
        /// The left side of (5-41) as the round began.
        Disagreement: float32
        /// The same measure of how far the round moved all flows.
        Movement: float32
    }

    member this.Values: float32[] = [| this.Disagreement; this.Movement |]

    static member OfValues(values: float32[]) : RoundReport =
        { Disagreement = values[0]; Movement = values[1] }

/// One region's round. It sees its own sub-problem, its own state and its neighbours' copies of the shared flows.
module internal RegionRound =
    [<Literal>]
    let private IterationsPerRound = 16

    [<Literal>]
    let private RoundsPerRestart = 16

    let private horizon (problem: SubProblem) = problem.Program.Steps - 1

    let outbox (problem: SubProblem) (flows: float32[]) : float32[][] =
        let steps = horizon problem

        problem.Shared
        |> Array.map (fun shared ->
            let message = GC.AllocateUninitializedArray<float32>(shared.Length * steps)

            for row in 0 .. shared.Length - 1 do
                Array.Copy(flows, shared[row].Variable * problem.Program.Stride, message, row * steps, steps)

            message)

    /// (5-18) with w = 1, alpha = k^-0.55 and gamma = 1 / k.
    let published (problem: SubProblem) (usualFlow: float) (state: RegionState) (inbox: float32[][]) : RegionState =
        let k, stride, steps = state.Round + 1, problem.Program.Stride, horizon problem
        let alpha, gamma = float32 (float k ** -0.55), 1f / float32 k
        let target = Array.copy state.Point.Flows

        for shared in Array.concat problem.Shared do
            let row, theirs = shared.Variable * stride, inbox[shared.Border]

            for t in 0 .. steps - 1 do
                target[row + t] <- target[row + t] + alpha * (theirs[shared.Row * steps + t] - target[row + t])

        for at in problem.FirstOccupancy * stride .. target.Length - 1 do
            target[at] <- target[at] - gamma

        { state with
            Round = k
            Point = SubProblem.project problem (FlowProgram.Accuracy * usualFlow) 16 target state.Point
        }

    /// Both sides raise the multiplier of a flow by the same part of their disagreement. Each then lowers its travel
    /// time plus the multipliers on its exports, less those on its imports, while drawn towards the mean of the copies.
    let multipliers (problem: SubProblem) (state: RegionState) (inbox: float32[][]) : RegionState =
        let program, steps, flows = problem.Program, horizon problem, state.Point.Flows
        let costs, prices = FlowProgram.plainCosts program, Array.copy state.Multipliers
        let mutable at = 0

        for shared in Array.concat problem.Shared do
            let variable, theirs = program.Variables[shared.Variable], inbox[shared.Border]
            let half, travel = variable.Stiffness / 2f, (if shared.Sign > 0f then 1f else 0f)

            for t in 0 .. steps - 1 do
                let own, other =
                    flows[shared.Variable * program.Stride + t], theirs[shared.Row * steps + t]

                prices[at] <- prices[at] + half * shared.Sign * (own - other)
                costs[variable.Cost + t] <- travel + shared.Sign * prices[at] - half * (own + other)
                at <- at + 1

        let sinceRestart = state.Round % RoundsPerRestart
        let anchor = if sinceRestart = 0 then state.Point else state.Anchor
        let age = sinceRestart * IterationsPerRound

        {
            Round = state.Round + 1
            Point =
                FlowSolver.iterate program { problem.Data with Costs = costs } anchor age IterationsPerRound state.Point
            Anchor = anchor
            Multipliers = prices
        }

    /// (5-41) divides by the larger cell; sources and sinks have no size.
    let private weight (layout: RegionLayout) (arc: int) =
        let size cell =
            let most = layout.Scenario.Network.MaxVehicles[cell]
            if most < infinity then most else 0.0

        let larger =
            max (size (RegionLayout.fromCell layout arc)) (size (RegionLayout.toCell layout arc))

        if larger > 0.0 then 1.0 / larger else 1.0

    let report
        (layout: RegionLayout)
        (problem: SubProblem)
        (before: float32[])
        (after: float32[])
        (inbox: float32[][])
        : RoundReport =
        let stride, steps = problem.Program.Stride, horizon problem
        let mutable disagreement = 0.0
        let mutable movement = 0.0

        for shared in Array.concat problem.Shared do
            let theirs = inbox[shared.Border]
            let mutable sum = 0f

            for t in 0 .. steps - 1 do
                sum <-
                    sum
                    + abs (before[shared.Variable * stride + t] - theirs[shared.Row * steps + t])

            disagreement <- disagreement + float sum * weight layout shared.Arc

        for move in 0 .. problem.Moves.Length - 1 do
            let struct (sum, _) =
                FlowSolver.difference before after ((problem.FirstMove + move) * stride) stride

            movement <- movement + sum * weight layout problem.Moves[move]

        { Disagreement = float32 disagreement; Movement = float32 movement }

    /// By step: the waits and moves of the region's slots. Then the table of its prices.
    let proposal (problem: SubProblem) (point: FlowPoint) : float32[] =
        let width, steps = problem.FirstMove + problem.Region.Arcs.Length, horizon problem
        let result = Array.zeroCreate (width * steps + point.Prices.Length)

        for variable in 0 .. width - 1 do
            for t in 0 .. steps - 1 do
                result[t * width + variable] <- point.Flows[variable * problem.Program.Stride + t]

        point.Prices.CopyTo(result, width * steps)
        result

/// The regions of the distributed gradient method. Each builds its sub-problem when it is first used.
type GradientAgents(layout: RegionLayout, rule: GradientRule) =
    let neighbours =
        layout.Regions
        |> Array.map (fun region -> region.Borders |> Array.map _.Neighbour)

    let problems =
        let fed = Array.create layout.Streams.Cell.Length false

        for feed in Seq.append layout.Streams.LongFeeds (Seq.concat layout.Streams.ShortFeeds) do
            fed[feed.Slot] <- true

        Array.init layout.Regions.Length (fun region -> lazy (SubProblem.create layout rule fed region))

    let start =
        lazy
            (if rule = GradientRule.Published then
                 StartingPoint.loaded layout (StartingPoint.quickestLoading layout)
             else
                 StartingPoint.priced layout (StartingPoint.freeTimes layout))

    member _.Problem(region: int) : SubProblem = problems[region].Value

    interface IRegionAgents with
        member _.Count: int = layout.Regions.Length
        member _.Neighbours(region: int) : int[] = neighbours[region]

        member this.Init(region: int) : RegionTurn =
            let state = start.Value(this.Problem region)

            {
                State = state
                Outbox = RegionRound.outbox (this.Problem region) state.Point.Flows
                Report = { Disagreement = 0f; Movement = 0f }.Values
            }

        member this.Step(region: int, state: RegionState, _: RegionBrief, inbox: float32[][]) : RegionTurn =
            let problem = this.Problem region

            let next =
                if rule = GradientRule.Published then
                    RegionRound.published problem layout.UsualFlow state inbox
                else
                    RegionRound.multipliers problem state inbox

            {
                State = next
                Outbox = RegionRound.outbox problem next.Point.Flows
                Report = (RegionRound.report layout problem state.Point.Flows next.Point.Flows inbox).Values
            }

        member this.Proposal(region: int, state: RegionState) : float32[] =
            RegionRound.proposal (this.Problem region) state.Point
