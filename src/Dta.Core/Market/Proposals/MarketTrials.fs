namespace Dta.Core.Market

open System.Collections.Generic
open Dta.Core
open Dta.Core.Equilibrium

/// A market with an estimate of its traffic.
[<ReferenceEquality>]
type Trial =
    {
        Bottlenecks: Bottleneck[]
        /// Near their equilibrium, with every permit released.
        Groups: Group[]
        /// Travel time and waits, in vehicle steps. It is infinite if the horizon has too few permits for someone.
        Cost: float
        /// In the units of RouteLoading.Work.
        Work: float
    }

/// Starts an equilibrium from that of another market on the same scenario.
module internal WarmStart =
    /// By route, for the group's steps: the vehicles that took it in the `earlier` groups of the same pair.
    let private flowsIn (group: Group) (earlier: Group[]) =
        let flows = OrderedDictionary<int[], float[]>(HashIdentity.Structural)

        let ratesOf (route: Route) =
            flows.TryAdd(route.Connectors, Array.zeroCreate group.Demand.Length) |> ignore
            flows[route.Connectors]

        group.Free |> Array.iter (ratesOf >> ignore)

        for old in earlier do
            let first, past =
                max group.First old.First, min (group.First + group.Demand.Length) (old.First + old.Demand.Length)

            for route in (if first < past then Group.choices old else [||]) do
                let rates = ratesOf route

                for step in first .. past - 1 do
                    rates[step - group.First] <- rates[step - group.First] + route.Rates[step - old.First]

        flows

    /// The group on the earlier routes that are still open. Those who must leave a route take the released one while
    /// its cap allows, and otherwise spread like the rest.
    let private resume (network: Network) (ways: QuickestWays) (earlier: Group[]) (group: Group) =
        let isOpen = Array.forall (fun connector -> ways.Moves[network.To[connector]] >= 0)

        let free =
            flowsIn group earlier
            |> Seq.filter (fun flow -> isOpen flow.Key)
            |> Seq.mapi (fun index flow ->
                { Route.unused group.Demand.Length (if index = 0 then Route.Kept else 0) flow.Key with
                    Rates = flow.Value
                })
            |> Seq.toArray

        for at in 0 .. group.Demand.Length - 1 do
            let staying = free |> Array.sumBy (fun route -> route.Rates[at])
            let mutable rest = group.Demand[at]

            if group.Cap.Length > 0 then
                group.Priced[0].Rates[ at ] <- min group.Cap[at] (max 0.0 (rest - staying))
                rest <- rest - group.Priced[0].Rates[at]

            if staying > Waiting.Dust then
                for route in free do
                    route.Rates[at] <- route.Rates[at] * rest / staying
            else
                free[0].Rates[ at ] <- rest

        { group with Free = free }

    let from (network: Network) (earlier: Group[]) (groups: Group[]) : Group[] =
        let byEnds =
            earlier |> Array.groupBy (fun group -> group.Origin, group.Sink) |> readOnlyDict

        groups
        |> Array.map (fun group ->
            match group.Ways, byEnds.TryGetValue((group.Origin, group.Sink)) with
            | Some ways, (true, old) -> resume network ways old group
            | _ -> group)

/// Estimates of markets that differ little from one whose traffic is known, at a fraction of an equilibrium's cost.
[<Sealed>]
type MarketTrials(scenario: Scenario, windowSteps: int, valueOfTime: float) =
    /// Totals swing a little from one projection to the next, so an estimate is the mean of the last few.
    [<Literal>]
    static let Averaged = 3

    /// Projections before a search for routes, and after it.
    [<Literal>]
    static let Before = 6

    [<Literal>]
    static let After = 10

    /// Two searches for routes, with the loadings around them, cost about this many loadings.
    [<Literal>]
    static let SearchLoadings = 12.0

    /// The search passes over routes that would save much less than this part of a trip.
    [<Literal>]
    static let SearchGap = 1e-4

    /// Beyond this many, simulated bidders are not worth their time.
    [<Literal>]
    static let MostBidders = 500_000.0

    let routes, tolls =
        MarketSetup.quickestRoutes scenario, TollTable.ofScenario scenario

    /// Moves the groups towards equilibrium on the routes that they have, in place. Returns their total and its work.
    let settle (loadings: int) (groups: Group[]) =
        let loading = RouteLoading(scenario, groups, tolls)

        let totals =
            Array.init loadings (fun index ->
                if index > 0 then
                    groups |> Array.iter (Projection.apply Projection.LargestStepSize)

                loading.Run())

        Array.average totals[loadings - Averaged ..], float loadings * loading.Work

    /// The same with one search for better routes midway.
    let settleWithSearch (context: IRunContext) (groups: Group[]) =
        let _, before = settle Before groups

        let search: IAlgorithm<_> =
            UserEquilibrium(scenario, groups, SearchGap, System.Int32.MaxValue)

        let found = search.Step(context, search.Init context).Current
        let total, after = settle After found.Groups
        { found with VehicleSteps = total }, before + after * (1.0 + SearchLoadings / float After)

    /// `estimate` gives the groups, their total and its work.
    let attempt (from: Trial) (bottlenecks: Bottleneck[]) (estimate: MarketSetup -> Waits -> Group[] * float * float) =
        let setup = MarketSetup.onRoutes routes scenario bottlenecks windowSteps valueOfTime
        let waits = Waiting.withoutBids setup

        if Array.sum waits.Stranded > 0.0 then
            { from with Bottlenecks = bottlenecks; Cost = infinity; Work = 0.0 }
        else
            let groups, cost, work = estimate setup waits
            { Bottlenecks = bottlenecks; Groups = groups; Cost = cost; Work = work }

    let startFrom (earlier: Group[]) (setup: MarketSetup) (everyStep: bool) (waits: Waits) =
        Turnout.groups setup true everyStep waits.Turnout
        |> WarmStart.from scenario.Network earlier

    member _.Scenario: Scenario = scenario
    member _.WindowSteps: int = windowSteps

    /// The equilibrium with every road free, at full accuracy.
    member _.NoMarket(context: IRunContext) : Trial =
        let state = Appraise.equilibrium context scenario (Group.everyone scenario [||])

        {
            Bottlenecks = [||]
            Groups = state.Best.Groups
            Cost = state.Best.VehicleSteps
            Work = state.Work
        }

    /// A few loadings on the routes of `from`. Compare it with as many loadings of that market itself.
    member _.Quick(from: Trial, loadings: int, bottlenecks: Bottleneck[]) : Trial =
        attempt from bottlenecks (fun setup waits ->
            let groups = startFrom from.Groups setup false waits
            let total, work = settle loadings groups
            groups, total + waits.VehicleSteps, work)

    /// A closer estimate, which also looks for new routes.
    member _.Close(context: IRunContext, from: Trial, bottlenecks: Bottleneck[]) : Trial =
        attempt from bottlenecks (fun setup waits ->
            let traffic, work =
                settleWithSearch context (startFrom from.Groups setup false waits)

            traffic.Groups, traffic.VehicleSteps + waits.VehicleSteps, work)

    /// The mean of two close estimates: with no bids, and with all who save time bidding by their value of time.
    /// Winners crowd into the steps and routes that save most, which can undo a market that is good without them.
    member _.WithBids(context: IRunContext, from: Trial, bottlenecks: Bottleneck[]) : Trial =
        attempt from bottlenecks (fun setup waits ->
            let released, work =
                settleWithSearch context (startFrom from.Groups setup true waits)

            let forecast = Forecast.ofTraffic setup waits released

            let count =
                min MostBidders (System.Math.Round(SimulatedBids.interestedInTime forecast))

            let sold = (SimulatedBids.clear forecast (int count)).Waits

            let traffic, more =
                settleWithSearch context (startFrom released.Groups setup false sold)

            let costs =
                [
                    released.VehicleSteps + waits.VehicleSteps
                    traffic.VehicleSteps + sold.VehicleSteps
                ]

            released.Groups, (if Array.sum sold.Stranded > 0.0 then infinity else List.average costs), work + more)
