namespace Dta.Core.Market

open Dta.Core
open Dta.Core.Equilibrium

/// An allocation evaluated at full accuracy. It depends on nothing but the round and the allocation, so every method
/// gives the same allocation the same objective.
[<ReferenceEquality>]
type Appraisal =
    {
        Allocation: Allocation
        /// A group for each cohort, in their order, then those of the vehicles that are under way at t = 0.
        Traffic: Assignment
        RevenueCents: int64
        Objective: float
        Work: float
    }

module Appraise =
    [<Literal>]
    let private TightestGap = 1e-5

    /// Pairs of a relative gap and the work after which it will do. Allocations differ by little, so the gap is
    /// taken as far below the usual 0.001 as is cheap.
    let private acceptedGaps = [ 2e-4, 3e6; 1e-3, 2e8; 5e-3, 6e8 ]

    let private accurateEnough (state: EquilibriumState) =
        acceptedGaps
        |> List.exists (fun (gap, work) -> state.Best.RelativeGap <= gap && state.Work > work)

    let equilibrium (context: IRunContext) (scenario: Scenario) (groups: Group[]) : EquilibriumState =
        let algorithm: IAlgorithm<_> = UserEquilibrium(scenario, groups, TightestGap, 1000)
        let mutable state = algorithm.Init context

        while algorithm.Ending state = Ending.Running
              && not (accurateEnough state || context.Interrupted) do
            state <- algorithm.Step(context, state)

        state

    let allocation (context: IRunContext) (round: Round) (allocation: Allocation) : Appraisal =
        let holders = Turnout.noHolders round.Setup

        for timedOffer, count in Array.zip round.TimedOffers (Allocations.winners round allocation) do
            holders[timedOffer.Offer][timedOffer.Step] <- float count

        let state =
            Turnout.groups round.Setup round.Rules.Release false { Demand = round.Demand; Holders = holders }
            |> equilibrium context round.Setup.Scenario

        let revenue = Allocations.revenue round allocation

        {
            Allocation = allocation
            Traffic = state.Best
            RevenueCents = revenue
            Objective = Round.objective round state.Best.VehicleSteps revenue
            Work = state.Work
        }

    /// The context for each of `count` evaluations that run side by side.
    let sharing (context: IRunContext) (count: int) : IRunContext =
        { new IRunContext with
            member _.Threads = max 1 (context.Threads / count)
            member _.SecondsLeft = context.SecondsLeft
            member _.Interrupted = context.Interrupted
        }

    /// The best of some allocations, the first among equals. They are evaluated side by side.
    let best (context: IRunContext) (round: Round) (allocations: Allocation[]) : Appraisal =
        let shared = sharing context allocations.Length

        allocations
        |> Seq.chunkBySize (8 * context.Threads)
        |> Seq.indexed
        |> Seq.takeWhile (fun (index, _) -> index = 0 || not context.Interrupted)
        |> Seq.collect (fun (_, some) ->
            Workers.init context.Threads some.Length (fun at -> allocation shared round some[at]))
        |> Seq.minBy _.Objective

    /// How far an objective may be off because its equilibrium is not exact. Measured errors of the total travel time
    /// are a few times the relative gap.
    let doubt (round: Round) (appraisal: Appraisal) : float =
        2.0
        * appraisal.Traffic.RelativeGap
        * Round.timeCost round appraisal.Traffic.VehicleSteps
