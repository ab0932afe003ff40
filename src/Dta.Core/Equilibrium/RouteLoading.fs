namespace Dta.Core.Equilibrium

open System
open System.Collections.Generic
open Dta.Core

/// Routes joined wherever the rest of the way is the same, since their vehicles then behave alike. A node is a
/// connector with all that follows it. Node 0 is the sink, and every node comes after the one that it leads to.
type RouteTree =
    {
        /// By node.
        Connector: int[]
        /// By node.
        Next: int[]
        /// By route: its first node.
        Entry: int[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RouteTree =
    let ofRoutes (routes: int[][]) : RouteTree =
        let connectors, next = ResizeArray [ 0 ], ResizeArray [ 0 ]
        let known = Dictionary<int64, int>()

        let nodeBefore (connector: int) (after: int) =
            let key = int64 after * 2_147_483_659L + int64 connector

            if known.TryAdd(key, next.Count) then
                connectors.Add connector
                next.Add after

            known[key]

        let entry = routes |> Array.map (fun route -> Array.foldBack nodeBefore route 0)
        { Connector = connectors.ToArray(); Next = next.ToArray(); Entry = entry }

/// Path-based loading and route times for a fixed set of routes, repeated as their rates change.
///
/// A route's time is the area between the cumulative departure and arrival curves of the vehicles that leave in one
/// step, per vehicle: (7-22) to (7-24). All who want a connector share its flow in proportion, so that area obeys
/// time(t) = 1 + pass * time of the rest(t + 1) + (1 - pass) * time(t + 1). One backward sweep gives it for every
/// route and step, used or not.
type internal RouteLoading(scenario: Scenario, groups: Group[]) =
    /// A trace of a vehicle wants every connector, so that the rule says what one that took it would meet.
    [<Literal>]
    static let Probe = 1e-9

    /// Adding this and taking it away again clears what is left of a drained queue before it turns denormal.
    [<Literal>]
    static let Flush = 0.0009765625

    let network, steps = scenario.Network, scenario.Steps
    let routes = groups |> Array.collect Group.routes

    let firsts =
        groups
        |> Array.collect (fun group -> Group.routes group |> Array.map (fun _ -> group.First))

    let tree = RouteTree.ofRoutes (routes |> Array.map _.Connectors)

    let passes =
        Array.init steps (fun _ -> Array.zeroCreate<float> network.ConnectorCount)

    let byNode = Array.zeroCreate<float> tree.Next.Length
    let arriving = Array.zeroCreate<float> tree.Next.Length
    let want = Array.zeroCreate<float> network.ConnectorCount
    let occupancy = Array.zeroCreate<float> network.CellCount
    let room = Array.zeroCreate<float> network.CellCount
    let offered = Array.zeroCreate<float> network.CellCount

    /// By step, then connector: the part of its want that flowed in the last loading.
    member _.Passes: float[][] = passes

    /// A measure of the cost of one loading that does not depend on the machine.
    member _.Work: float =
        float steps * float (tree.Next.Length + 3 * network.ConnectorCount)

    /// Moves the vehicles of the step before, and returns how many are under way now.
    member private _.Advance(step: int) : float =
        let vehicles, arriving, want, connectors, next =
            byNode, arriving, want, tree.Connector, tree.Next

        let pass = passes[max 0 (step - 1)]

        for index in 0 .. routes.Length - 1 do
            let at = step - firsts[index]

            if uint at < uint routes[index].Rates.Length then
                arriving[tree.Entry[index]] <- arriving[tree.Entry[index]] + Route.vehicles routes[index] at

        Array.Fill(want, Probe)

        for node in vehicles.Length - 1 .. -1 .. 1 do
            let connector, after = connectors[node], next[node]
            let moved = vehicles[node] * pass[connector]
            let now = vehicles[node] - moved + arriving[node] + Flush - Flush
            arriving[after] <- arriving[after] + moved
            arriving[node] <- 0.0
            vehicles[node] <- now
            want[connector] <- want[connector] + now

        let occupancy, from = occupancy, network.From
        let mutable total = 0.0
        Array.Clear occupancy

        for connector in 0 .. want.Length - 1 do
            occupancy[from[connector]] <- occupancy[from[connector]] + want[connector]
            total <- total + (want[connector] - Probe)

        total

    member private _.TimeRoutes() : unit =
        let times, connectors, next = byNode, tree.Connector, tree.Next

        // A vehicle that is unfinished at T adds its remaining free-flow time.
        for node in 1 .. times.Length - 1 do
            times[node] <- 1.0 + times[next[node]]

        for step in steps .. -1 .. 0 do
            if step < steps then
                let pass = passes[step]

                for node in times.Length - 1 .. -1 .. 1 do
                    times[node] <- times[node] + 1.0 + pass[connectors[node]] * (times[next[node]] - times[node])

            for index in 0 .. routes.Length - 1 do
                let at = step - firsts[index]

                if uint at < uint routes[index].Times.Length then
                    routes[index].Times[ at ] <- times[tree.Entry[index]]

    /// Loads the routes' rates, fills in their times, and returns the total travel time in steps.
    member this.Run() : float =
        Array.Clear byNode
        let mutable total = 0.0

        for step in 0..steps do
            total <- total + this.Advance step

            if step < steps then
                LoadingRule.apply network step occupancy want room offered passes[step]

        this.TimeRoutes()
        total
