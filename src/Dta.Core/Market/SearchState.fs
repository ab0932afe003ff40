namespace Dta.Core.Market

open System.Collections.Generic
open Dta.Core

/// The search between two generations. Appraisals and the evaluator follow from their allocations, so a checkpoint is small.
[<ReferenceEquality>]
type SearchState =
    {
        Generation: int
        /// The generation after which the search ends.
        LastGeneration: int
        /// Best first.
        Population: Individual[]
        /// The best allocation that was evaluated at full accuracy: the result, were the search to end now.
        Best: Appraisal
        /// The allocation whose equilibrium the estimates start from.
        Anchor: Appraisal
        Evaluator: Lazy<VectorEvaluator>
        /// What an allocation's objective must be below, besides that of Best, to take its place.
        Hurdle: float
        /// How far the integer program may move from the anchor, as a part of each bid group's bids.
        Radius: float
        /// By generation, from 0: the best objective. For `genetic` these are estimates.
        History: float[]
    }

/// What the two searches share. Candidates are ranked by estimates: a few projection steps from the equilibrium of an
/// anchor. At the end of each period the leaders are evaluated at full accuracy, and the anchor moves.
module internal Searching =
    let evaluatorAround (round: Round) (anchor: Appraisal) : Lazy<VectorEvaluator> =
        lazy (VectorEvaluator(VectorModel.around round anchor))

    /// The state before any generation, which plans none. The first allocation is evaluated, and is the anchor.
    let start (context: IRunContext) (round: Round) (population: Allocation[]) : SearchState =
        let first = Appraise.allocation context round population[0]

        {
            Generation = 0
            LastGeneration = 0
            Population =
                population
                |> Array.map (fun genes -> { Genes = genes; Score = first.Objective })
            Best = first
            Anchor = first
            Evaluator = evaluatorAround round first
            Hurdle = infinity
            Radius = 0.0
            History = [| first.Objective |]
        }

    /// The allocations that are not known, each once.
    let distinct (known: seq<Allocation>) (allocations: Allocation[]) : Allocation[] =
        let seen = HashSet(known, HashIdentity.Structural)
        Array.filter seen.Add allocations

    let keepIfBetter (found: Appraisal) (state: SearchState) : SearchState =
        if found.Objective < min state.Hurdle state.Best.Objective then
            { state with Best = found }
        else
            state

    /// The better of the leader and, since estimates can mislead, one from further down; none if both are the anchor.
    let appraiseLeaders (context: IRunContext) (round: Round) (state: SearchState) : Appraisal option =
        let leaders =
            [| 0; state.Population.Length / 4 |]
            |> Array.map (fun at -> state.Population[at].Genes)

        match distinct [ state.Anchor.Allocation ] leaders with
        | [||] -> None
        | fresh -> Some(Appraise.best context round fresh)

    let anchorAt (round: Round) (found: Appraisal) (state: SearchState) : SearchState =
        { keepIfBetter found state with Anchor = found; Evaluator = evaluatorAround round found }

    let endsPeriod (period: int) (state: SearchState) : bool =
        state.Generation % period = 0 || state.Generation = state.LastGeneration

/// Estimates of candidates from a state's anchor, made here or by an evaluator elsewhere.
[<Sealed>]
type internal Estimator(round: Round, evaluator: IEvaluator option) =
    member _.TravelTimes
        (context: IRunContext, state: SearchState, projections: int, candidates: float32[][])
        : float[] =
        match evaluator with
        | Some elsewhere -> elsewhere.TravelTimes(state.Evaluator.Value.Model, projections, candidates)
        | None -> state.Evaluator.Value.TravelTimes(context, projections, candidates)

    member this.Score
        (context: IRunContext, state: SearchState, projections: int, allocations: Allocation[])
        : Individual[] =
        allocations
        |> Array.chunkBySize 4096
        |> Array.collect (fun some ->
            let winners =
                Workers.init context.Threads some.Length (fun at -> Allocations.winners round some[at])

            this.TravelTimes(context, state, projections, winners)
            |> Array.mapi (fun at time ->
                { Genes = some[at]; Score = Round.objective round time (Allocations.revenue round some[at]) }))
