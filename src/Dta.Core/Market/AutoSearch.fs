namespace Dta.Core.Market

open System
open Dta.Core

/// The method `auto`: a short genetic search that starts from the highest bids, and takes in solutions of the integer
/// program at the start of each period.
[<Sealed>]
type internal AutoSearch(round: Round, limits: GeneticSettings, estimator: Estimator) =
    [<Literal>]
    static let Projections = 6

    [<Literal>]
    static let ProbeProjections = 10

    [<Literal>]
    static let ShortestPeriod = 6

    [<Literal>]
    static let FirstRadius = 0.4

    [<Literal>]
    static let MostPeriods = 8

    /// As a part of the cost of travel time.
    [<Literal>]
    static let WorthGoingOn = 0.005

    /// With the default rates, its children fill two vectors.
    [<Literal>]
    static let Population = 44

    /// The work that `auto` may spend on each of: full evaluations, probes, and listing a small round. Counting work
    /// instead of seconds keeps the result the same on every machine.
    [<Literal>]
    static let Allowance = 4e8

    /// Where a candidate is cheap to make and to load, `auto` takes this many times its population and its period.
    let scale =
        let scenario = round.Setup.Scenario

        let cost =
            float scenario.Steps * float scenario.Network.ConnectorCount
            + 15.0 * float round.Bids.Length

        int (Math.Clamp(sqrt (2e5 / cost), 1.0, 6.0))

    let period =
        Math.Clamp(limits.Generations / MostPeriods, ShortestPeriod, scale * ShortestPeriod)

    let settings =
        { limits with Population = min limits.Population (scale * Population) }

    let bidGroups = lazy (BidGroups.ofRound round)

    /// The best of these and the newcomers, which are made fair and taken only once.
    let admit (context: IRunContext) (state: SearchState) (staying: Individual[]) (newcomers: Allocation[]) =
        let fresh =
            Workers.init context.Threads newcomers.Length (fun at -> Allocations.fair round newcomers[at])
            |> Searching.distinct (staying |> Seq.map _.Genes)

        let all = Array.append staying (estimator.Score(context, state, Projections, fresh))
        { state with Population = Genetic.survivors settings.Population all }

    /// How many vectors of candidates the allowance pays for.
    let affordable (state: SearchState) (projections: int) =
        Allowance
        / (VectorModel.work state.Evaluator.Value.Model * float (projections + 1))

    /// Solutions of the integer program, with congestion costs estimated at the anchor.
    let proposals (context: IRunContext) (state: SearchState) =
        let anchor = state.Anchor.Allocation

        let times =
            if round.Rules.TimeWeight > 0.0 then
                let mostProbed =
                    int (Math.Clamp(4.0 * affordable state ProbeProjections, 31.0, 2000.0))

                BidGroups.marginalTimes round bidGroups.Value state.Anchor mostProbed (fun candidates ->
                    estimator.TravelTimes(context, state, ProbeProjections, candidates))
            else
                Array.zeroCreate bidGroups.Value.Length

        let propose (radius: float) =
            let terms (bidGroup: BidGroup) (time: float) : IntegerProgram.Terms =
                let won, reach =
                    BidGroups.winners anchor bidGroup, int (ceil (radius * float bidGroup.Bids.Length))

                {
                    BidGroup = bidGroup
                    Cost = Round.timeCost round time
                    Fewest = max 0 (won - reach)
                    Most = won + reach
                }

            IntegerProgram.solve context.Threads round (Array.map2 terms bidGroups.Value times) anchor

        [|
            if state.Generation = 0 then
                1.0
            state.Radius
            state.Radius / 3.0
        |]
        |> Array.choose (fun radius -> if context.Interrupted then None else Some(propose radius))

    /// Starts a period: the population and the proposals, estimated from the anchor.
    let regroup (context: IRunContext) (state: SearchState) =
        [|
            yield state.Anchor.Allocation
            yield! proposals context state

            if state.Generation = 0 then
                yield Allocations.usualRoutes round
                yield Bits.none round

            yield! state.Population |> Array.map _.Genes
        |]
        |> admit context state [||]

    let breed (context: IRunContext) (state: SearchState) =
        let mutate = Genetic.moveMargins round bidGroups.Value settings.Mutation

        Genetic.children context.Threads round settings mutate (state.Generation + 1) state.Population
        |> admit context { state with Generation = state.Generation + 1 } state.Population

    /// Ends a period. The anchor moves only to a better allocation; otherwise the next proposals stay closer to it.
    let review (context: IRunContext) (state: SearchState) =
        match Searching.appraiseLeaders context round state with
        | Some found when found.Objective < state.Anchor.Objective ->
            // A search that still gains this much in its last period gets another.
            let goOn =
                state.Anchor.Objective - found.Objective >
                    WorthGoingOn * Round.timeCost round found.Traffic.VehicleSteps

            let further =
                min (state.Generation + period) (min settings.Generations (MostPeriods * period))

            { Searching.anchorAt round found state with
                LastGeneration = if goOn then max further state.LastGeneration else state.LastGeneration
                Radius = state.Radius * 0.7
            }
        | _ -> { state with Radius = state.Radius / 3.0 }

    /// A small round: all of its candidates at full accuracy, or as many of the most promising as can be afforded.
    let settle (context: IRunContext) (state: SearchState) (candidates: Allocation[]) =
        let count = max 4 (int (min 1e6 (Allowance / state.Best.Work)))

        let finalists =
            if candidates.Length <= count then
                candidates
            else
                estimator.Score(context, state, ProbeProjections, candidates)
                |> Genetic.survivors count
                |> Array.map _.Genes

        match
            finalists
            |> Array.map (Allocations.fair round)
            |> Searching.distinct [ state.Best.Allocation ]
        with
        | [||] -> state
        | fresh -> Searching.keepIfBetter (Appraise.best context round fresh) state

    member _.Start(context: IRunContext) : SearchState =
        let state = Searching.start context round [| Allocations.highestBid round |]

        let periods =
            int (Math.Clamp(sqrt (2.0 * Allowance / state.Best.Work), 3.0, float MostPeriods))

        { state with
            LastGeneration = min settings.Generations (periods * period)
            // Nobody should lose what highest-bid would give them to the rounding of an equilibrium.
            Hurdle = state.Best.Objective - 2.0 * Appraise.doubt round state.Best
            Radius = FirstRadius
        }

    member _.Advance(context: IRunContext, state: SearchState) : SearchState =
        let listed =
            if state.Generation = 0 then
                Enumeration.candidates round (int (Math.Clamp(16.0 * affordable state ProbeProjections, 16.0, 65536.0)))
            else
                None

        match listed with
        | Some candidates -> { settle context state candidates with Generation = 1; LastGeneration = 1 }
        | None ->
            let next =
                breed context (if state.Generation % period = 0 then regroup context state else state)

            if Searching.endsPeriod period next then review context next else next
