namespace Dta.Core.ShareEquilibrium

open System
open System.Collections.Generic
open Dta.Core

/// A route of one OD pair. Index i of its arrays means the trips that first stand in the origin at step First + i.
type TracedRoute =
    {
        Connectors: int[]
        First: int
        Vehicles: float[]
        /// The steps that a vehicle that keeps to it can expect to need.
        Times: float[]
    }

/// The routes that one destination's turn shares add up to. Shares allow countless routes, so those that carry less
/// than a set part of a pair's trips, or pass a cell twice, are left out, and their trips are spread over the others.
type internal RouteTracing(layout: Layout, outcome: Outcome, destination: int) =
    [<Literal>]
    static let SmallestPart = 0.005

    let scenario, forks, until = layout.Scenario, layout.Forks, outcome.Until
    let network, sink = scenario.Network, scenario.Sinks[destination]
    let sharesAt = outcome.SharesOf destination
    let always = [| outcome.Always |]

    let isUnused (share: float32[]) =
        obj.ReferenceEquals(share, outcome.Never)

    /// By exit, then step.
    let shares (cell: int) =
        if forks.ForkOf[cell] < 0 then always else sharesAt forks.ForkOf[cell]

    let firstQueue (cell: int) =
        if forks.ForkOf[cell] < 0 then -1 else forks.FirstQueue[forks.ForkOf[cell]]

    /// By step: the part of the cell's vehicles that do not leave it.
    let stayingIn =
        let known = Dictionary<int, float32[]>()

        fun (cell: int) ->
            if not (known.ContainsKey cell) then
                let staying = Array.create until 1.0f

                for connector, share in Array.zip network.Leaving[cell] (shares cell) do
                    if not (isUnused share) then
                        let pass = outcome.Passes connector

                        for step in 0 .. until - 1 do
                            staying[step] <- Single.MaxNative(0.0f, staying[step] - share[step] * pass[step])

                known[cell] <- staying

            known[cell]

    /// Calls `action` with each cohort of an origin queue, a step in which some of it leaves, and that part.
    let iterServed (queue: int) (action: int -> int -> float -> unit) =
        let struct (_, past) = forks.QueueSpan[queue]

        for step in 0..until do
            let before = outcome.Served[step][queue]

            let after =
                if step < until then outcome.Served[step + 1][queue] else { Cohort = past; Gone = 0.0f }

            for cohort in before.Cohort .. min (min after.Cohort step) (past - 1) do
                action cohort step (float (Served.part before after cohort))

    /// From the vehicles that enter a cell by step, those that enter the cell after one of its exits.
    let onward (cell: int) (position: int) (entering: float[]) =
        let share, next = (shares cell)[position], Array.zeroCreate<float>(until + 2)

        if firstQueue cell >= 0 then
            iterServed (firstQueue cell + position) (fun cohort step part ->
                next[step + 1] <- next[step + 1] + entering[cohort] * float share[cohort] * part)
        else
            let pass, staying = outcome.Passes(network.Leaving[cell][position]), stayingIn cell
            let mutable here = 0.0

            for step in 0 .. until - 1 do
                here <- here + entering[step]
                next[step + 1] <- here * float (share[step] * pass[step])
                here <- if here > Moves.SmallestChance then here * float staying[step] else 0.0

        next

    /// Follows the largest branch, and every other that carries more than `least` vehicles.
    let rec explore (found: List<int[]>) (least: float) (path: int list) (cell: int) (entering: float[]) =
        let isNew (connector: int) =
            path
            |> List.forall (fun earlier -> network.From[earlier] <> network.To[connector])

        let leadsOn (connector: int) =
            Scenario.reaches scenario destination network.To[connector]

        let branches =
            [|
                for position, share in Array.indexed (if cell = sink then [||] else shares cell) do
                    let connector = network.Leaving[cell][position]

                    if not (isUnused share) && leadsOn connector && isNew connector then
                        let next = onward cell position entering
                        connector, next, Array.sum next
            |]
            |> Array.sortByDescending (fun (_, _, vehicles) -> vehicles)

        if cell = sink then
            found.Add(path |> List.rev |> List.toArray)

        for rank, (connector, next, vehicles) in Array.indexed branches do
            if vehicles > (if rank = 0 then 0.0 else least) then
                explore found least (connector :: path) network.To[connector] next

    /// One connector back: from the chance of following the rest of a route and its time, by step, those from here.
    let stepBack (connector: int) (chance: float[], time: float[]) =
        let cell = network.From[connector]
        let position = Array.IndexOf(network.Leaving[cell], connector)
        let share = (shares cell)[position]
        let chances, times = Array.zeroCreate (until + 1), Array.zeroCreate (until + 1)

        if firstQueue cell >= 0 then
            iterServed (firstQueue cell + position) (fun cohort step part ->
                let next = min until (step + 1)
                chances[cohort] <- chances[cohort] + part * float share[cohort] * chance[next]
                times[cohort] <- times[cohort] + part * (float (step + 1 - cohort) + time[next]))
        else
            let pass, staying = outcome.Passes connector, stayingIn cell
            chances[until] <- float share[until] * chance[until]
            times[until] <- 1.0 + time[until]

            for step in until - 1 .. -1 .. 0 do
                let part = float pass[step]

                let taken =
                    float share[step] * part * chance[step + 1]
                    + float staying[step] * chances[step + 1]

                chances[step] <- if taken > Moves.SmallestChance then taken else 0.0
                times[step] <- 1.0 + part * time[step + 1] + (1.0 - part) * times[step + 1]

        chances, times

    /// The routes of the trips from `origin`. `demand` is by step from `first`, as they first stand in it.
    member _.From(origin: int, first: int, demand: float[]) : TracedRoute[] =
        let entering = Array.zeroCreate (until + 2)
        demand.CopyTo(entering, first)
        let found = List [ QuickestWays.route network scenario.Ways[destination] origin ]
        explore found (SmallestPart * Array.sum demand) [] origin entering
        let routes = found |> Seq.distinct |> Seq.toArray

        let chances, times =
            routes
            |> Array.map (fun route ->
                let chance, time =
                    Array.foldBack stepBack route (Array.create (until + 1) 1.0, Array.zeroCreate (until + 1))

                Array.sub chance first demand.Length, Array.sub time first demand.Length)
            |> Array.unzip

        let vehicles = routes |> Array.map (fun _ -> Array.zeroCreate demand.Length)

        for index in 0 .. demand.Length - 1 do
            let total = chances |> Array.sumBy (fun chance -> chance[index])

            // Below this, no traced route reaches the destination in time.
            let leastChance = 1e-9

            if total > leastChance then
                for route in 0 .. routes.Length - 1 do
                    vehicles[route][index] <- demand[index] * chances[route][index] / total
            else
                let quickest =
                    seq { 0 .. routes.Length - 1 } |> Seq.minBy (fun route -> times[route][index])

                vehicles[quickest][index] <- demand[index]

        Array.init routes.Length (fun route ->
            { Connectors = routes[route]; First = first; Vehicles = vehicles[route]; Times = times[route] })

module TracedRoutes =
    /// The routes of each OD pair that has trips and is `wanted`, given its index in Scenario.Pairs.
    let ofPairs (threads: int) (outcome: Outcome) (wanted: Predicate<int>) : TracedRoute[][] =
        let scenario = outcome.Layout.Scenario

        let byDestination =
            Equilibrium.Group.demands scenario (fun row -> row.Rate > 0.0)
            |> Array.filter (fun (pair, _, _) -> wanted.Invoke pair)
            |> Array.groupBy (fun (pair, _, _) -> scenario.Pairs[pair].To)

        Workers.init threads byDestination.Length (fun index ->
            let destination, pairs = byDestination[index]
            let tracing = RouteTracing(outcome.Layout, outcome, destination)

            pairs
            |> Array.map (fun (pair, first, demand) -> pair, tracing.From(scenario.Pairs[pair].From, first, demand)))
        |> Array.concat
        |> Array.sortBy fst
        |> Array.map snd
