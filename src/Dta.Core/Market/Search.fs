namespace Dta.Core.Market

open Dta.Core

type Allocator =
    | Auto = 0
    | Genetic = 1
    | HighestBid = 2

/// The allocators in which winners pay their bid, as a pure function from one generation to the next.
type Search(round: Round, method: Allocator, settings: GeneticSettings, evaluator: IEvaluator option) =
    /// The first state, the next, and the objective that the history shows for a state.
    let start, advance, objective =
        match method with
        | Allocator.Auto ->
            let search = AutoSearch(round, settings, Estimator(round, evaluator))
            search.Start, search.Advance, (fun (state: SearchState) -> state.Best.Objective)
        | Allocator.Genetic ->
            let search = GeneticSearch(round, settings, Estimator(round, evaluator))
            search.Start, search.Advance, (fun state -> state.Population[0].Score)
        | _ -> (fun context -> Searching.start context round [| Allocations.highestBid round |]), snd, _.Best.Objective

    interface IResumable<SearchState> with
        member _.Save(state: SearchState) : byte[] = SavedSearch.save state
        member _.Restore(context: IRunContext, saved: byte[]) : SearchState = SavedSearch.restore context round saved

    interface IAlgorithm<SearchState> with
        member _.Init(context: IRunContext) : SearchState =
            if round.Bids.Length = 0 then { start context with LastGeneration = 0 } else start context

        /// An interrupted generation is dropped, so that every state is one that an unbroken search passes through.
        member _.Step(context: IRunContext, state: SearchState) : SearchState =
            let next = advance (context, state)

            if context.Interrupted then
                state
            else
                { next with History = Array.append state.History [| objective next |] }

        member _.Read(state: SearchState) : Reading =
            {
                Iteration = state.Generation
                Plan = state.Best.Traffic.VehicleSteps
                Bound = nan
                Gap = nan
                Details = [| struct ("objective", Array.last state.History) |]
            }

        member _.Ending(state: SearchState) : Ending =
            if state.Generation >= state.LastGeneration then Ending.Done else Ending.Running
