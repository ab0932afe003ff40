namespace Dta.Core.Equilibrium

open System.Collections.Generic
open Dta.Core

/// A route of one group. Its arrays are indexed like the group's demand.
[<ReferenceEquality>]
type Route =
    {
        Connectors: int[]
        /// Vehicles that choose it: r.
        Rates: float[]
        /// Vehicles that are sent along it whatever it costs; empty if there are none.
        Assigned: float[]
        /// The steps that a vehicle taking it can expect to need, whether or not any does.
        Times: float[]
        /// The tolls that it can expect to pay, as steps; empty if the network has none. Each loading sets a new array.
        mutable Tolls: float[]
        /// The change that the last projection made to the rate.
        LastMove: float[]
        /// The searches for routes that it has sat through unused; -1 for a route that is never dropped.
        Idle: int
    }

/// The travelers of one OD pair, or the vehicles that stand in one cell at t = 0.
[<ReferenceEquality>]
type Group =
    {
        Origin: int
        Sink: int
        /// Where new routes may run; none if the group keeps to the routes that it was given.
        Ways: QuickestWays option
        /// Index i of every array means the vehicles that first stand in the origin at step First + i.
        First: int
        /// Vehicles that choose their route.
        Demand: float[]
        /// Routes that are open to all of them.
        Free: Route[]
        /// Routes that take a permit.
        Priced: Route[]
        /// How many may choose Priced[0] all the same; empty if none may.
        Cap: float[]
        /// The step of (7-25), in shares of the demand per step of travel time.
        StepSizes: float[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Route =
    [<Literal>]
    let Kept = -1

    let unused (span: int) (idle: int) (connectors: int[]) : Route =
        {
            Connectors = connectors
            Rates = Array.zeroCreate span
            Assigned = [||]
            Times = Array.zeroCreate span
            Tolls = [||]
            LastMove = Array.zeroCreate span
            Idle = idle
        }

    let inline assigned (route: Route) (index: int) : float =
        if route.Assigned.Length > 0 then route.Assigned[index] else 0.0

    /// What selfish drivers minimise, in steps: time, and tolls at their value of time.
    let inline cost (route: Route) (index: int) : float =
        if route.Tolls.Length > 0 then
            route.Times[index] + route.Tolls[index]
        else
            route.Times[index]

    let inline vehicles (route: Route) (index: int) : float =
        route.Rates[index] + assigned route index

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Group =
    [<Literal>]
    let FirstStepSize = 0.03

    [<Literal>]
    let FirstRoutes = 3

    /// The routes that are loaded and timed: all but the priced ones that nobody is sent along or may choose.
    let routes (group: Group) : Route[] =
        let inUse (index: int, route: Route) =
            route.Assigned.Length > 0 || (index = 0 && group.Cap.Length > 0)

        Array.append group.Free (group.Priced |> Array.indexed |> Array.filter inUse |> Array.map snd)

    /// The free routes, then the capped one if there is one.
    let choices (group: Group) : Route[] =
        if group.Cap.Length > 0 then Array.append group.Free [| group.Priced[0] |] else group.Free

    /// Everyone on the first route.
    let create (network: Network) (ways: QuickestWays option) (first: int) (demand: float[]) (free: int[][]) : Group =
        let idle (index: int) =
            if ways.IsNone || index = 0 then Route.Kept else 0

        let routes =
            free |> Array.mapi (fun index -> Route.unused demand.Length (idle index))

        demand.CopyTo(routes[0].Rates, 0)

        {
            Origin = network.From[free[0][0]]
            Sink = network.To[Array.last free[0]]
            Ways = ways
            First = first
            Demand = demand
            Free = routes
            Priced = [||]
            Cap = [||]
            StepSizes = Array.create demand.Length FirstStepSize
        }

    let firstRoutes (network: Network) (ways: QuickestWays) (origin: int) (sink: int) : int[][] =
        QuickestRoutes.between network ways origin sink
        |> Seq.truncate FirstRoutes
        |> Seq.toArray

    /// The rows of departures that `keep` selects, as (pair, first step in the origin, vehicles by step from then).
    let demands (scenario: Scenario) (keep: Departures -> bool) : (int * int * float[])[] =
        Array.zip scenario.PairOf scenario.Departures
        |> Array.filter (fun (_, row) -> keep row && row.End > row.Start)
        |> Array.groupBy fst
        |> Array.map (fun (pair, rows) ->
            let first = rows |> Seq.map (fun (_, row) -> row.Start) |> Seq.min
            let past = rows |> Seq.map (fun (_, row) -> row.End) |> Seq.max
            let demand = Array.zeroCreate (past - first)

            for _, row in rows do
                for step in row.Start .. row.End - 1 do
                    demand[step - first] <- demand[step - first] + row.Rate

            pair, first + 1, demand)

    /// A group for each pair of the selected departures. A pair with `given` routes keeps to them.
    let ofDepartures (scenario: Scenario) (given: int[][]) (keep: Departures -> bool) : Group[] =
        let network = scenario.Network

        let byEnds =
            given
            |> Array.groupBy (fun route -> network.From[route[0]], network.To[Array.last route])
            |> dict

        demands scenario (fun row -> row.Rate > 0.0 && keep row)
        |> Array.map (fun (pair, first, demand) ->
            let { From = origin; To = destination } = scenario.Pairs[pair]
            let ways, sink = scenario.Ways[destination], scenario.Sinks[destination]

            match byEnds.TryGetValue((origin, sink)) with
            | true, routes ->
                create network None first demand (routes |> Array.distinct |> Array.sortBy (fun r -> r.Length, r))
            | _ -> create network (Some ways) first demand (firstRoutes network ways origin sink))

    let everyone (scenario: Scenario) (given: int[][]) : Group[] =
        ofDepartures scenario given (fun _ -> true)

    /// The traffic of the groups, which must carry exactly the scenario's departures.
    let load (scenario: Scenario) (groups: Group[]) : Plan =
        let pairs = Dictionary<struct (int * int), int>()

        scenario.Pairs
        |> Array.iteri (fun index pair -> pairs[struct (pair.From, scenario.Sinks[pair.To])] <- index)

        let demandOf (group: Group) (route: Route) =
            let byEntry = Array.zeroCreate (group.First + group.Demand.Length)

            for index in 0 .. group.Demand.Length - 1 do
                byEntry[group.First + index] <- Route.vehicles route index

            if Array.sum byEntry > 0.0 then
                Some
                    {
                        Pair = pairs[struct (group.Origin, group.Sink)]
                        Connectors = route.Connectors
                        Initial = byEntry[0]
                        Rates = Array.tail byEntry
                    }
            else
                None

        groups
        |> Array.collect (fun group -> routes group |> Array.choose (demandOf group))
        |> Loading.byRoutes scenario
