namespace Dta.Core.Market

open System
open System.Collections.Generic
open Dta.Core

type Allocator =
    | Auto = 0
    | Genetic = 1
    | HighestBid = 2

/// The search between two generations. Appraisals and lanes follow from their allocations, so a checkpoint is small.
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
        Lanes: Lazy<LaneEvaluator>
        /// What an allocation's objective must be below, besides that of Best, to take its place.
        Hurdle: float
        /// How far the integer program may move from the anchor, as a part of each block's bids.
        Radius: float
        /// By generation, from 0: the best objective. For `genetic` these are estimates.
        History: float[]
    }

/// The allocators, as a pure function from one generation to the next.
///
/// Candidates are ranked by estimates: a few projection steps from the equilibrium of an anchor. Every few generations
/// the leaders are evaluated at full accuracy, the anchor moves, and the population is estimated afresh.
type Search(round: Round, method: Allocator, settings: GeneticSettings, evaluator: IEvaluator option) =
    [<Literal>]
    static let GeneticProjections = 3

    [<Literal>]
    static let AutoProjections = 6

    [<Literal>]
    static let ProbeProjections = 10

    [<Literal>]
    static let GeneticPeriod = 20

    [<Literal>]
    static let AutoPeriod = 6

    [<Literal>]
    static let MostPeriods = 8

    /// As a part of the cost of travel time.
    [<Literal>]
    static let WorthGoingOn = 0.005

    /// With the default rates, its children fill two sets of lanes.
    [<Literal>]
    static let AutoPopulation = 44

    /// The work that `auto` may spend on each of: full evaluations, probes, and listing a small round. Counting work
    /// instead of seconds keeps the result the same on every machine.
    [<Literal>]
    static let Allowance = 4e8

    let isAuto = method = Allocator.Auto

    /// Where a candidate is cheap to make and to load, `auto` takes this many times its population and its period.
    let scale =
        let scenario = round.Setup.Scenario

        let cost =
            float scenario.Steps * float scenario.Network.ConnectorCount
            + 15.0 * float round.Bids.Length

        int (Math.Clamp(sqrt (2e5 / cost), 1.0, 6.0))

    let period =
        if isAuto then
            Math.Clamp(settings.Generations / MostPeriods, AutoPeriod, scale * AutoPeriod)
        else
            GeneticPeriod

    let settings =
        if isAuto then
            { settings with Population = min settings.Population (scale * AutoPopulation) }
        else
            settings

    let blocks = lazy (Blocks.ofRound round)

    let travelTimes (context: IRunContext) (state: SearchState) (projections: int) (candidates: float32[][]) =
        match evaluator with
        | Some elsewhere -> elsewhere.TravelTimes(state.Lanes.Value.Model, projections, candidates)
        | None -> state.Lanes.Value.TravelTimes(context, projections, candidates)

    let estimate (context: IRunContext) (state: SearchState) (projections: int) (allocations: Allocation[]) =
        allocations
        |> Array.chunkBySize 4096
        |> Array.collect (fun some ->
            let winners =
                Workers.init context.Threads some.Length (fun at -> Allocations.winners round some[at])

            travelTimes context state projections winners
            |> Array.mapi (fun at time ->
                { Genes = some[at]; Score = Round.objective round time (Allocations.revenue round some[at]) }))

    let distinct (known: seq<Allocation>) (allocations: Allocation[]) =
        let seen = HashSet(known, HashIdentity.Structural)
        Array.filter seen.Add allocations

    /// The best of these and the newcomers. `auto` takes only fair newcomers, and none twice.
    let admit (context: IRunContext) (state: SearchState) (staying: Individual[]) (newcomers: Allocation[]) =
        let estimated =
            if isAuto then
                Workers.init context.Threads newcomers.Length (fun at -> Allocations.fair round newcomers[at])
                |> distinct (staying |> Seq.map _.Genes)
                |> estimate context state AutoProjections
            else
                estimate context state GeneticProjections newcomers

        { state with Population = Genetic.survivors settings.Population (Array.append staying estimated) }

    let keepIfBetter (found: Appraisal) (state: SearchState) =
        if found.Objective < min state.Hurdle state.Best.Objective then
            { state with Best = found }
        else
            state

    /// How many sets of lanes the allowance pays for.
    let affordable (state: SearchState) (projections: int) =
        Allowance / (LaneModel.work state.Lanes.Value.Model * float (projections + 1))

    /// Solutions of the integer program, with congestion costs estimated at the anchor.
    let proposals (context: IRunContext) (state: SearchState) =
        let anchor = state.Anchor.Allocation

        let times =
            if round.Rules.TimeWeight > 0.0 then
                let mostProbed =
                    int (Math.Clamp(4.0 * affordable state ProbeProjections, 31.0, 2000.0))

                Blocks.marginalTimes
                    round
                    blocks.Value
                    state.Anchor
                    mostProbed
                    (travelTimes context state ProbeProjections)
            else
                Array.zeroCreate blocks.Value.Length

        let propose (radius: float) =
            let terms (block: Block) (time: float) : IntegerProgram.Terms =
                let won, reach =
                    Blocks.winners anchor block, int (ceil (radius * float block.Bids.Length))

                {
                    Block = block
                    Cost = Round.timeCost round time
                    Fewest = max 0 (won - reach)
                    Most = won + reach
                }

            IntegerProgram.solve context.Threads round (Array.map2 terms blocks.Value times) anchor

        [|
            if state.Generation = 0 then
                1.0
            state.Radius
            state.Radius / 3.0
        |]
        |> Array.choose (fun radius -> if context.Interrupted then None else Some(propose radius))

    /// Starts a period: the population and any proposals, estimated from the anchor.
    let regroup (context: IRunContext) (state: SearchState) =
        let proposed =
            [|
                if isAuto then
                    yield state.Anchor.Allocation
                    yield! proposals context state

                if isAuto && state.Generation = 0 then
                    yield Allocations.usualRoutes round
                    yield Bits.none round
            |]

        admit context state [||] (Array.append proposed (state.Population |> Array.map _.Genes))

    let breed (context: IRunContext) (state: SearchState) =
        let mutate =
            if isAuto then
                Genetic.moveMargins round blocks.Value settings.Mutation
            else
                Genetic.flipBits round settings.Mutation

        Genetic.children context.Threads round settings mutate (state.Generation + 1) state.Population
        |> admit context { state with Generation = state.Generation + 1 } state.Population

    /// Ends a period: evaluates the leader and, since estimates can mislead, one from further down.
    let review (context: IRunContext) (state: SearchState) =
        let leaders =
            [| 0; state.Population.Length / 4 |]
            |> Array.map (fun at -> state.Population[at].Genes)

        match distinct [ state.Anchor.Allocation ] leaders with
        | [||] -> { state with Radius = state.Radius / 3.0 }
        | fresh ->
            let found = Appraise.best context round fresh

            if isAuto && found.Objective >= state.Anchor.Objective then
                { state with Radius = state.Radius / 3.0 }
            else
                // A search that still gains this much in its last period gets another.
                let gain = state.Anchor.Objective - found.Objective

                let goOn =
                    isAuto && gain > WorthGoingOn * Round.timeCost round found.Traffic.VehicleSteps

                let further =
                    min (state.Generation + period) (min settings.Generations (MostPeriods * period))

                { keepIfBetter found state with
                    LastGeneration = if goOn then max further state.LastGeneration else state.LastGeneration
                    Anchor = found
                    Lanes = Search.LanesAround(round, found)
                    Radius = state.Radius * 0.7
                }

    /// A small round: all of its candidates at full accuracy, or as many of the most promising as can be afforded.
    let settle (context: IRunContext) (state: SearchState) (candidates: Allocation[]) =
        let count = max 4 (int (min 1e6 (Allowance / state.Best.Work)))

        let finalists =
            if candidates.Length <= count then
                candidates
            else
                estimate context state ProbeProjections candidates
                |> Genetic.survivors count
                |> Array.map _.Genes

        match
            finalists
            |> Array.map (Allocations.fair round)
            |> distinct [ state.Best.Allocation ]
        with
        | [||] -> state
        | fresh -> keepIfBetter (Appraise.best context round fresh) state

    let advance (context: IRunContext) (state: SearchState) =
        let listed =
            if isAuto && state.Generation = 0 then
                Enumeration.candidates round (int (Math.Clamp(16.0 * affordable state ProbeProjections, 16.0, 65536.0)))
            else
                None

        match listed with
        | Some candidates -> { settle context state candidates with Generation = 1; LastGeneration = 1 }
        | None ->
            let next =
                breed context (if state.Generation % period = 0 then regroup context state else state)

            if next.Generation % period = 0 || next.Generation = next.LastGeneration then
                review context next
            else
                next

    static member LanesAround(round: Round, anchor: Appraisal) : Lazy<LaneEvaluator> =
        lazy (LaneEvaluator(LaneModel.around round anchor))

    interface IAlgorithm<SearchState> with
        member _.Init(context: IRunContext) : SearchState =
            let first =
                if method = Allocator.Genetic then
                    Workers.init
                        context.Threads
                        settings.Population
                        (Genetic.generator settings.Seed 0 >> Genetic.randomAllocation round)
                else
                    [| Allocations.highestBid round |]

            let start = Appraise.allocation context round first[0]

            let periods =
                int (Math.Clamp(sqrt (2.0 * Allowance / start.Work), 3.0, float MostPeriods))

            {
                Generation = 0
                LastGeneration =
                    if method = Allocator.HighestBid || round.Bids.Length = 0 then 0
                    elif isAuto then min settings.Generations (periods * period)
                    else settings.Generations
                Population = first |> Array.map (fun genes -> { Genes = genes; Score = start.Objective })
                Best = start
                Anchor = start
                Lanes = Search.LanesAround(round, start)
                // Nobody should lose what highest-bid would give them to the rounding of an equilibrium.
                Hurdle = if isAuto then start.Objective - 2.0 * Appraise.doubt round start else infinity
                Radius = 0.4
                History = [| start.Objective |]
            }

        /// An interrupted generation is dropped, so that every state is one that an unbroken search passes through.
        member _.Step(context: IRunContext, state: SearchState) : SearchState =
            let next = advance context state
            let objective = if isAuto then next.Best.Objective else next.Population[0].Score

            if context.Interrupted then
                state
            else
                { next with History = Array.append state.History [| objective |] }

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
