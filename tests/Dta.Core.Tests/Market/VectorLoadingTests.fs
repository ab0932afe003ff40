module Dta.Core.Tests.VectorLoadingTests

// The loading's figures are behind native pointers.
#nowarn 9

open System
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop
open Dta.Core
open Dta.Core.Equilibrium
open Dta.Core.Market
open FsCheck.Xunit
open Xunit

let private randomGroups (scenario: Scenario) (seed: int) =
    let random, groups = Random seed, Group.everyone scenario [||]

    for route in groups |> Array.collect _.Free do
        for at in 0 .. route.Rates.Length - 1 do
            route.Rates[at] <- if random.Next 4 = 0 then 0.0 else 0.7 * random.NextDouble()

    groups

let private modelOf (scenario: Scenario) (groups: Group[]) =
    let tree =
        RouteTree.ofRoutes (groups |> Array.collect _.Free |> Array.map _.Connectors)

    let group (index: int) (routes: Group) : VectorGroup =
        {
            First = routes.First
            Entries = Array.sub tree.Entry (index * Group.FirstRoutes) Group.FirstRoutes
            FreeCount = Group.FirstRoutes
            ReleasedVia = [||]
            Demand = Array.map float32 routes.Demand
            StepSizes = [||]
            Shares = [||]
            ReleasedFlow = [||]
        }

    {
        Network = VectorModel.networkOf scenario tree
        Groups = Array.mapi group groups
        WindowSteps = 1
        Bottlenecks = 0
        Capacity = [||]
        TimedOfferGroup = [||]
        TimedOfferIndex = [||]
        TimedOfferRoute = [||]
        TimedOfferPools = [||]
    }

/// Route and departure of each figure, in the loading's order.
let private figures (groups: Group[]) =
    [|
        for group in groups do
            for at in 0 .. group.Demand.Length - 1 do
                for route in group.Free -> route, at
    |]

let private load (scenario: Scenario) (candidates: Group[][]) =
    let loading, totals =
        VectorLoading(modelOf scenario candidates[0]), Array.zeroCreate VectorWidth

    let byCandidate = Array.map figures candidates

    for place in 0 .. byCandidate[0].Length - 1 do
        let rates =
            byCandidate
            |> Array.map (fun some -> let route, at = some[place] in float32 route.Rates[at])

        NativePtr.set loading.Flows.Start place (Vector512.Create<float32> rates)

    loading.Load(true, totals)
    loading.TimeRoutes()

    totals
    |> Array.mapi (fun candidate total ->
        total,
        Array.init byCandidate[0].Length (fun place -> (NativePtr.get loading.Costs.Start place).GetElement candidate))

[<Property(MaxTest = 24, Replay = "10,3")>]
let ``each candidate gets the travel time and route costs of the scalar loading`` (seed: int) (short: bool) =
    let scenario = { Ladders.street seed with Steps = if short then 12 else 40 }
    let candidates = Array.init VectorWidth (randomGroups scenario)

    for groups, (total, costs) in Array.zip candidates (load scenario candidates) do
        Assert.Equal(1.0, total / RouteLoading(scenario, groups).Run(), 1e-4)

        for (route, at), cost in Array.zip (figures groups) costs do
            if route.Rates[at] > 0.0 then
                Assert.Equal(1.0, float cost / Route.cost route at, 1e-3)

[<Property(MaxTest = 12, Replay = "11,3")>]
let ``a candidate's figures do not depend on its neighbours under the junction rules`` (seed: int) =
    let scenario = Ladders.street seed
    let candidates = Array.init VectorWidth (randomGroups scenario)
    (load scenario candidates)[5] = (load scenario (Array.create VectorWidth candidates[5]))[0]
