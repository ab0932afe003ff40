module Dta.Core.Tests.EquilibriumTests

open Dta.Core
open Dta.Core.Equilibrium
open Xunit

let private context = RunContext.unlimited 1

let private after steps scenario groups =
    let algorithm: IAlgorithm<_> = UserEquilibrium(scenario, groups, 1e-9, 1000)
    (Seq.fold (fun state _ -> algorithm.Step(context, state)) (algorithm.Init context) (seq { 1..steps })).Current

[<Fact>]
let ``quickest routes come in order of length and then of connectors, and none is missed`` () =
    for seed in 1..20 do
        let scenario = Ladders.create seed

        for pair in scenario.Pairs do
            let sink = scenario.Sinks[pair.To]

            let listed =
                QuickestRoutes.between scenario.Network scenario.Ways[pair.To] pair.From sink

            Assert.Equal<int[][]>(Ladders.allRoutes scenario.Network pair.From sink, Seq.toArray listed)

[<Fact>]
let ``the projection drops what falls below the level`` () =
    // 3 - 1.5 and 2 - 1.5 add up to 2, and -4 and 1 stay out.
    Assert.Equal(1.5, Projection.level [| 3.0; -4.0; 2.0; 1.0 |] 4 2.0, 12)
    Assert.Equal(-1.0, Projection.level [| 0.0; 0.0; 9.0 |] 2 2.0, 12)

[<Fact>]
let ``no more than the cap move to a priced route, however quick it is`` () =
    let taking (steps: float) (vehicles: float) =
        { Route.unused 1 Route.Kept [||] with Rates = [| vehicles |]; Times = [| steps |] }

    let group: Group =
        {
            Origin = 0
            Sink = 0
            Ways = None
            First = 1
            Demand = [| 10.0 |]
            Free = [| taking 100.0 10.0 |]
            Priced = [| taking 1.0 0.0 |]
            Cap = [| 3.0 |]
            StepSizes = [| 0.25 |]
        }

    Projection.apply 0.25 group
    Assert.Equal(3.0, group.Priced[0].Rates[0], 12)
    Assert.Equal(7.0, group.Free[0].Rates[0], 12)

let private ladder onStreet =
    if onStreet then Ladders.street else Ladders.create

[<Theory>]
[<InlineData false>]
[<InlineData true>]
let ``the gap is the one against every route of the network`` (onStreet: bool) =
    for seed in 1..15 do
        // The short horizon leaves many vehicles unfinished.
        let scenario = { ladder onStreet seed with Steps = if seed % 2 = 0 then 12 else 40 }
        let found = after (seed % 3) scenario (Group.everyone scenario [||])

        let withAllRoutes (group: Group) =
            let others =
                Ladders.allRoutes scenario.Network group.Origin group.Sink
                |> Array.except (group.Free |> Array.map _.Connectors)
                |> Array.map (Route.unused group.Demand.Length Route.Kept)

            let own = group.Free |> Array.map (fun route -> { route with Idle = Route.Kept })
            { group with Ways = None; Free = Array.append own others }

        let spent, least =
            [|
                for group in (after 0 scenario (Array.map withAllRoutes found.Groups)).Groups do
                    for at, demand in Array.indexed group.Demand ->
                        group.Free |> Array.sumBy (fun route -> route.Rates[at] * Route.cost route at),
                        demand
                        * (group.Free |> Array.map (fun route -> Route.cost route at) |> Array.min)
            |]
            |> Array.unzip

        Assert.Equal(1.0 - Array.sum least / Array.sum spent, found.RelativeGap, 1e-5)

[<Theory>]
[<InlineData false>]
[<InlineData true>]
let ``any route's time is what a trace of a vehicle needs on it in the plain loading`` (onStreet: bool) =
    for seed in 1..6 do
        let scenario = { ladder onStreet seed with Steps = 300 }
        let found = after 1 scenario (Group.everyone scenario [||])
        let step, trace = seed, 1e-6

        let demandOf pair (route: Route) =
            { Pair = pair; Connectors = route.Connectors; Initial = 0.0; Rates = route.Rates }

        let traffic =
            found.Groups
            |> Array.mapi (fun pair group -> Array.map (demandOf pair) group.Free)
            |> Array.concat

        for route in found.Groups[0].Free do
            // The trace is a pair of its own, so that its time is reported apart.
            let apart =
                { scenario with Pairs = Array.append scenario.Pairs [| scenario.Pairs[0] |] }

            let rates = Array.init (step + 1) (fun at -> if at = step then trace else 0.0)

            let plan =
                Loading.byRoutes apart (Array.append traffic [| { demandOf 4 route with Rates = rates } |])

            Assert.Equal((Array.last (PlanFigures.pairs plan)).StepsSpent / trace, route.Times[step], 1e-3)

[<Fact>]
let ``the routes' times and tolls add up to the plan's travel time and revenue`` () =
    for seed in 1..10 do
        let scenario = { Ladders.street seed with Steps = 300 }
        let found = after 2 scenario (Group.everyone scenario [||])
        let plan = Group.load scenario found.Groups

        let total (figures: Route -> float[]) =
            found.Groups
            |> Array.collect _.Free
            |> Array.sumBy (fun route -> Array.map2 (*) route.Rates (figures route) |> Array.sum)

        Assert.Equal(plan.VehicleSteps, found.VehicleSteps, 1e-3)
        Assert.Equal(plan.VehicleSteps, total _.Times, 1e-3)
        // A step of 6 s is worth 15.31 / 600.
        Assert.Equal(PlanFigures.tollRevenue plan, total _.Tolls * 15.31 / 600.0, 1e-5)

[<Fact>]
let ``a step leaves the state that it started from as it was`` () =
    let scenario = Ladders.create 3

    let algorithm: IAlgorithm<_> =
        UserEquilibrium(scenario, Group.everyone scenario [||], 1e-9, 1000)

    let state = algorithm.Step(context, algorithm.Init context)
    let once, again = algorithm.Step(context, state), algorithm.Step(context, state)
    Assert.NotEqual(state.Current.VehicleSteps, once.Current.VehicleSteps)
    Assert.Equal(once.Current.VehicleSteps, again.Current.VehicleSteps)
