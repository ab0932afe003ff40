namespace Dta.Core.Equilibrium

open Dta.Core

/// Rates with the times that they cause, and how far they are from equilibrium.
[<ReferenceEquality>]
type Assignment =
    {
        Groups: Group[]
        VehicleSteps: float
        /// In time and tolls, against the cheapest routes of the whole network that is open to each group.
        RelativeGap: float
        /// By group: quicker routes that it does not have yet.
        Better: int[][][]
    }

[<ReferenceEquality>]
type EquilibriumState =
    {
        Current: Assignment
        /// The assignment of least gap so far: the gap does not fall at every step.
        Best: Assignment
        Iteration: int
        /// The gap when it last fell by a clear margin, and the steps since.
        Mark: float
        StepsSinceMark: int
        LargestStepSize: float
        /// The loadings so far, in the units of RouteLoading.Work.
        Work: float
    }

/// Dynamic user equilibrium by the projection algorithm of 7.3.2. One step takes up the routes that the last one found,
/// projects a few times, and searches the network again.
type UserEquilibrium(scenario: Scenario, groups: Group[], targetGap: float, mostIterations: int) =
    /// Steps without progress before the step sizes are halved.
    [<Literal>]
    static let Patience = 8

    [<Literal>]
    static let StepsToStall = 48

    [<Literal>]
    static let MostProjectionsInStep = 6

    /// The gap wavers, so it has made progress only once it is below this part of its mark.
    [<Literal>]
    static let Progress = 0.97

    /// A route is taken up if it saves this part of the target gap. Smaller savings cannot decide the run.
    [<Literal>]
    static let WorthwhileRoute = 0.05

    /// A copy that a step may write to, with the better routes in and the long unused ones out.
    static let renew (group: Group) (better: int[][]) =
        let copy (route: Route) =
            let idle =
                if route.Idle = Route.Kept then Route.Kept
                elif Array.sum route.Rates > 0.0 then 0
                else route.Idle + 1

            { route with
                Rates = Array.copy route.Rates
                Times = Array.copy route.Times
                LastMove = Array.copy route.LastMove
                Idle = idle
            }

        let kept =
            group.Free |> Array.map copy |> Array.filter (fun route -> route.Idle < 2)

        { group with
            Free = Array.append kept (better |> Array.map (Route.unused group.Demand.Length 0))
            Priced = Array.map copy group.Priced
            StepSizes = Array.copy group.StepSizes
        }

    let tolls = TollTable.ofScenario scenario

    /// The new assignment, the projections made and their work.
    let improve (context: IRunContext) (groups: Group[]) (largest: float) (projections: int) =
        let loading = RouteLoading(scenario, groups, tolls)
        let mutable total = loading.Run()
        let mutable made = 0

        while made < projections && not context.Interrupted do
            groups |> Array.iter (Projection.apply largest)
            total <- loading.Run()
            made <- made + 1

        let shortfalls =
            RouteSearch.shortfalls
                context.Threads
                scenario.Network
                loading.Conditions
                (WorthwhileRoute * targetGap)
                groups

        let spent = shortfalls |> Array.sumBy _.Spent

        let assignment =
            {
                Groups = groups
                VehicleSteps = total
                RelativeGap = if spent > 0.0 then max 0.0 (1.0 - Array.sumBy _.Least shortfalls / spent) else 0.0
                Better = shortfalls |> Array.map _.Better
            }

        assignment, made, float (made + 1) * loading.Work

    interface IAlgorithm<EquilibriumState> with
        member _.Init(context: IRunContext) : EquilibriumState =
            let first, _, work =
                improve context (groups |> Array.map (fun group -> renew group [||])) 0.0 0

            {
                Current = first
                Best = first
                Iteration = 0
                Mark = first.RelativeGap
                StepsSinceMark = 0
                LargestStepSize = Projection.LargestStepSize
                Work = work
            }

        member _.Step(context: IRunContext, state: EquilibriumState) : EquilibriumState =
            // The first routes are poor, so the first searches come sooner.
            let projections =
                min (min MostProjectionsInStep (2 + state.Iteration / 2)) (mostIterations - state.Iteration)

            let groups = Array.map2 renew state.Current.Groups state.Current.Better
            let next, made, work = improve context groups state.LargestStepSize projections
            let progressed = next.RelativeGap < Progress * state.Mark
            let since = if progressed then 0 else state.StepsSinceMark + 1

            {
                Current = next
                Best = if next.RelativeGap < state.Best.RelativeGap then next else state.Best
                Iteration = state.Iteration + made
                Mark = if progressed then next.RelativeGap else state.Mark
                StepsSinceMark = since
                LargestStepSize = state.LargestStepSize * (if since > 0 && since % Patience = 0 then 0.5 else 1.0)
                Work = state.Work + work
            }

        member _.Read(state: EquilibriumState) : Reading =
            {
                Iteration = state.Iteration
                Plan = state.Best.VehicleSteps
                Bound = nan
                Gap = state.Best.RelativeGap
                Details =
                    [|
                        struct ("routes", state.Best.Groups |> Array.sumBy (fun group -> float group.Free.Length))
                    |]
            }

        member _.Ending(state: EquilibriumState) : Ending =
            if state.Best.RelativeGap <= targetGap then Ending.GapReached
            elif state.Iteration >= mostIterations then Ending.IterationLimit
            elif state.StepsSinceMark >= StepsToStall then Ending.Stalled
            else Ending.Running
