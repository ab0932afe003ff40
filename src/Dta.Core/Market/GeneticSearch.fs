namespace Dta.Core.Market

open Dta.Core

/// The genetic search of 7.3, as the dissertation has it.
[<Sealed>]
type internal GeneticSearch(round: Round, settings: GeneticSettings, estimator: Estimator) =
    [<Literal>]
    static let Projections = 3

    /// Generations between two moves of the anchor.
    [<Literal>]
    static let Period = 20

    /// Evaluates the newcomers by (7-1), and removes the worst.
    let admit (context: IRunContext) (state: SearchState) (staying: Individual[]) (newcomers: Allocation[]) =
        let all =
            Array.append staying (estimator.Score(context, state, Projections, newcomers))

        { state with Population = Genetic.survivors settings.Population all }

    /// Random allocations.
    member _.Start(context: IRunContext) : SearchState =
        let population =
            Workers.init
                context.Threads
                settings.Population
                (Genetic.generator settings.Seed 0 >> Genetic.randomAllocation round)

        { Searching.start context round population with LastGeneration = settings.Generations }

    /// One generation: selection, crossover and mutation.
    member _.Advance(context: IRunContext, state: SearchState) : SearchState =
        // Estimates from another anchor do not compare with these.
        let parents =
            if state.Generation % Period = 0 then
                admit context state [||] (state.Population |> Array.map _.Genes)
            else
                state

        let generation, mutate =
            state.Generation + 1, Genetic.flipBits round settings.Mutation

        let next =
            Genetic.children context.Threads round settings mutate generation parents.Population
            |> admit context { parents with Generation = generation } parents.Population

        match
            (if Searching.endsPeriod Period next then
                 Searching.appraiseLeaders context round next
             else
                 None)
        with
        | Some found -> Searching.anchorAt round found next
        | None -> next
