namespace Dta.Core.Market

// Native pointers: see VectorMath.
#nowarn 9

open System
open System.Runtime.Intrinsics

/// RouteLoading for 16 candidates at once.
[<Sealed>]
type internal VectorLoading(model: VectorModel) =
    /// See RouteLoading.
    [<Literal>]
    static let Flush = 0.0009765625f

    let network, groups = model.Network, model.Groups

    let cells, connectors, nodes =
        network.MaxFlow.Length, network.Into.Length, network.NodeNext.Length

    let firstRate =
        groups
        |> Array.scan (fun first group -> first + group.Demand.Length * group.Entries.Length) 0

    let flows = VectorBuffer(Array.last firstRate)
    let costs = VectorBuffer(Array.last firstRate)
    let passes = VectorBuffer connectors
    /// The passes of all steps, for timing the routes. Most are 0 or 1 for every candidate, and share the first two places,
    /// which keeps the rest in the cache.
    let history = VectorBuffer(Checked.(*) network.Steps connectors + 3)
    /// By step, then connector: its place in the history.
    let places = Array.zeroCreate<int>(network.Steps * connectors)
    let byNode = VectorBuffer nodes
    let arriving = VectorBuffer nodes
    let want = VectorBuffer connectors
    let room = VectorBuffer cells
    let offered = VectorBuffer cells
    let junctions = VectorJunctions(network, want, room, offered)
    let queues = VectorQueues(model, firstRate, flows, costs)
    /// By connector, in the step at hand.
    let tolls = Array.zeroCreate<float32> connectors

    /// The groups whose origin has no queues.
    let mixing =
        let queued = Set network.Rules.Queued

        Array.init groups.Length id
        |> Array.filter (fun index -> not (queued.Contains network.NodeConnector[groups[index].Entries[0]]))

    /// By group, and one more: where its figures begin. They are laid out by index, then route.
    member _.FirstRate: int[] = firstRate
    /// Vehicles that depart, winners included.
    member _.Flows: VectorBuffer = flows
    /// In steps: time and tolls.
    member _.Costs: VectorBuffer = costs

    /// Adds the step's departures, and moves the vehicles of the step before.
    member private _.Advance(step: int) : unit =
        let vehicles, arriving, want, pass =
            byNode.Start, arriving.Start, want.Start, passes.Start

        for index in mixing do
            let entries, at = groups[index].Entries, step - groups[index].First

            if uint at < uint groups[index].Demand.Length then
                let flow = flows.From(firstRate[index] + at * entries.Length)

                for route in 0 .. entries.Length - 1 do
                    add arriving entries[route] (get flow route)

        let connectorOf, next = network.NodeConnector, network.NodeNext

        for node in next.Length - 1 .. -1 .. 1 do
            let connector = connectorOf[node]
            let here = get vehicles node
            let moved = here * get pass connector
            let now = here - moved + get arriving node + all Flush - all Flush
            add arriving next[node] moved
            set arriving node PerCandidate.Zero
            set vehicles node now
            add want connector now

    /// Sets the room of every cell, and returns the vehicles in all of them.
    member private _.Count(step: int) : PerCandidate =
        let want, room, offered, first =
            want.Start, room.Start, offered.Start, network.FirstConnector

        let maxFlow, maxVehicles, waveRatio =
            network.MaxFlow, network.MaxVehicles, network.WaveRatio

        let mutable total = PerCandidate.Zero

        for cell in 0 .. maxFlow.Length - 1 do
            let mutable occupancy = PerCandidate.Zero

            for connector in first[cell] .. first[cell + 1] - 1 do
                occupancy <- occupancy + get want connector

            let space = all waveRatio[cell] * (all maxVehicles[cell] - occupancy)
            set room cell (most PerCandidate.Zero (least (all maxFlow[cell]) space))
            set offered cell (all Tiny)
            total <- total + occupancy

        for limit in network.Restrictions[step] do
            set room limit.Index (least (all limit.Figure) (get room limit.Index))

        total

    /// LoadingRule.apply.
    member private _.Settle(step: int) : unit =
        let want, room, offered, pass = want.Start, room.Start, offered.Start, passes.Start
        let first, into, maxFlow = network.FirstConnector, network.Into, network.MaxFlow
        let green = ReadOnlySpan(network.Green, step * cells, cells)

        for cell in 0 .. maxFlow.Length - 1 do
            let limit = all (maxFlow[cell] * float32 (int green[cell]))
            let start, past = first[cell], first[cell + 1]

            if past = start + 1 then
                let send =
                    least limit (least (most (get want start) (all Probe)) (get room into[start]))

                set pass start send
                add offered into[start] send
            else
                let mutable sent = all Tiny

                for connector in start .. past - 1 do
                    let send = least (most (get want connector) (all Probe)) (get room into[connector])
                    set pass connector send
                    sent <- sent + send

                let scale = least PerCandidate.One (limit / sent)

                for connector in start .. past - 1 do
                    let send = get pass connector * scale
                    set pass connector send
                    add offered into[connector] send

        for connector in 0 .. into.Length - 1 do
            let space = get room into[connector]

            let asked =
                most space (get offered into[connector]) * most (get want connector) (all Probe)

            set pass connector (least PerCandidate.One (get pass connector * space / asked))

    /// Adds the step's passes to the history from place `first` on, and returns the next free place.
    member private _.Remember(step: int, first: int) : int =
        let pass, history = passes.Start, history.Start
        let place = Span(places, step * connectors, connectors)
        let mutable next = first

        for connector in 0 .. place.Length - 1 do
            let value = get pass connector
            let ones = if Vector512.EqualsAll(value, PerCandidate.One) then 1 else 0
            let mixed = (if Vector512.EqualsAll(value, PerCandidate.Zero) then 0 else 1) - ones
            set history next value
            place[connector] <- ones + mixed * next
            next <- next + mixed

        next

    /// Loads the flows and writes each candidate's total travel time in steps. Route times can follow only if `toTime`.
    member this.Load(toTime: bool, totals: float[]) : unit =
        let mutable remembered = 2
        set history.Start 1 PerCandidate.One
        let mutable lower = Vector512<float>.Zero
        let mutable upper = Vector512<float>.Zero
        byNode.Clear()
        arriving.Clear()
        queues.Clear()

        for step in 0 .. network.Steps do
            want.Clear()
            this.Advance step
            queues.Join(step, want)
            let present = this.Count step
            lower <- lower + Vector512.WidenLower present
            upper <- upper + Vector512.WidenUpper present

            if step < network.Steps then
                this.Settle step
                junctions.Correct(step, passes)
                queues.Serve(step, passes, arriving)

                if toTime then
                    remembered <- this.Remember(step, remembered)

        Vector512.CopyTo(lower, totals, 0)
        Vector512.CopyTo(upper, totals, VectorWidth / 2)

    /// One step back by node.
    member private _.StepBack(step: int) : unit =
        let ahead, connectorOf, next = byNode.Start, network.NodeConnector, network.NodeNext
        let history = history.Start
        let place = ReadOnlySpan(places, step * connectors, connectors)

        if network.Tolls[step].Length = 0 then
            for node in next.Length - 1 .. -1 .. 1 do
                let here = get ahead node
                let pass = get history place[connectorOf[node]]
                set ahead node (here + PerCandidate.One + pass * (get ahead next[node] - here))
        else
            for node in next.Length - 1 .. -1 .. 1 do
                let here, connector = get ahead node, connectorOf[node]
                let onward = all tolls[connector] + get ahead next[node]
                set ahead node (here + PerCandidate.One + get history place[connector] * (onward - here))

    /// The costs of all routes in the last loading.
    member this.TimeRoutes() : unit =
        let ahead, next = byNode.Start, network.NodeNext
        set ahead 0 PerCandidate.Zero

        for node in 1 .. next.Length - 1 do
            set ahead node (get ahead next[node] + PerCandidate.One)

        let mutable uncharged = queues.ChargeUnfinished byNode

        for step in network.Steps .. -1 .. 0 do
            if step < network.Steps then
                for toll in network.Tolls[step] do
                    tolls[toll.Index] <- toll.Figure

                uncharged <- queues.Charge(step, uncharged, byNode, tolls)
                this.StepBack step

                for toll in network.Tolls[step] do
                    tolls[toll.Index] <- 0.0f

            for index in mixing do
                let entries, at = groups[index].Entries, step - groups[index].First

                if uint at < uint groups[index].Demand.Length then
                    let cost = costs.From(firstRate[index] + at * entries.Length)

                    for route in 0 .. entries.Length - 1 do
                        set cost route (get ahead entries[route])
