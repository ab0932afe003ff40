namespace Dta.Core.Market

// Native pointers: see VectorMath.
#nowarn 9

open System

/// The queues of in-order sources for 16 candidates at once: CohortQueues, and RouteLoading's use of it.
[<Sealed>]
type internal VectorQueues(model: VectorModel, firstRate: int[], flows: VectorBuffer, costs: VectorBuffer) =
    let network, groups = model.Network, model.Groups
    let connectors, cohorts = network.Rules.Queued, network.Steps + 1

    /// By queue: the groups and routes that start in it.
    let starters =
        let byConnector =
            Linq.Enumerable.ToLookup(
                seq {
                    for index, group in Array.indexed groups do
                        for route in 0 .. group.Entries.Length - 1 -> struct (index, route)
                },
                fun (struct (index, route)) -> network.NodeConnector[groups[index].Entries[route]]
            )

        connectors |> Array.map (fun connector -> Seq.toArray byConnector[connector])

    /// By queue, then step of joining: how many joined, and how many of them still wait.
    let sizes, left =
        VectorBuffer(connectors.Length * cohorts), VectorBuffer(connectors.Length * cohorts)

    let waiting = VectorBuffer connectors.Length
    /// By queue: the oldest cohort of which any candidate has some left.
    let heads = Array.zeroCreate<int> connectors.Length

    /// The discharges of the loading: step, queue and cohort, and the part of that cohort.
    let discharges, parts =
        ResizeArray<struct (int * int * int)>(), ResizeArray<PerCandidate>()

    /// Where the figures of a route's cohort are, or -1 if it has no departures then.
    let place (index: int) (route: int) (joined: int) =
        let at = joined - groups[index].First

        if uint at < uint groups[index].Demand.Length then
            firstRate[index] + at * groups[index].Entries.Length + route
        else
            -1

    member _.Clear() : unit =
        waiting.Clear()
        Array.Clear heads
        discharges.Clear()
        parts.Clear()

    /// Adds the step's departures to the queues, whose lengths become their connectors' wants.
    member _.Join(step: int, want: VectorBuffer) : unit =
        for queue in 0 .. connectors.Length - 1 do
            let mutable size = all Probe

            for struct (index, route) in starters[queue] do
                match place index route step with
                | -1 -> ()
                | at -> size <- size + get flows.Start at

            set sizes.Start (queue * cohorts + step) size
            set left.Start (queue * cohorts + step) size
            add waiting.Start queue size
            set want.Start connectors[queue] (get waiting.Start queue)

    member private _.Send(queue: int, joined: int, part: PerCandidate, arriving: VectorBuffer) : unit =
        for struct (index, route) in starters[queue] do
            match place index route joined with
            | -1 -> ()
            | at -> add arriving.Start network.NodeNext[groups[index].Entries[route]] (part * get flows.Start at)

    /// Lets the step's flows leave from the front, and adds them to `arriving` by node.
    member this.Serve(step: int, passes: VectorBuffer, arriving: VectorBuffer) : unit =
        for queue in 0 .. connectors.Length - 1 do
            let pass, length = get passes.Start connectors[queue], get waiting.Start queue

            let mutable budget =
                choose (above PerCandidate.One pass) (pass * length) (all Single.MaxValue)

            let mutable joined = heads[queue]
            set waiting.Start queue (length * (PerCandidate.One - pass))

            while joined <= step && any (above budget PerCandidate.Zero) do
                let at = queue * cohorts + joined
                let leaving = least budget (get left.Start at)
                let part = leaving / get sizes.Start at
                budget <- budget - leaving
                set left.Start at (get left.Start at - leaving)

                if any (above leaving PerCandidate.Zero) then
                    discharges.Add(struct (step, queue, joined))
                    parts.Add part
                    this.Send(queue, joined, part, arriving)

                if joined = heads[queue] && not (any (above (get left.Start at) PerCandidate.Zero)) then
                    heads[queue] <- joined + 1

                joined <- joined + 1

    /// Starts the routes' costs with those who never leave their source. `ahead` is by node at T. Returns the
    /// number of discharges, for `Charge`.
    member _.ChargeUnfinished(ahead: VectorBuffer) : int =
        for queue in 0 .. connectors.Length - 1 do
            for struct (index, route) in starters[queue] do
                let group = groups[index]

                for joined in group.First .. group.First + group.Demand.Length - 1 do
                    let unfinished =
                        get left.Start (queue * cohorts + joined)
                        / get sizes.Start (queue * cohorts + joined)

                    let cost =
                        all (float32 (network.Steps - joined)) + get ahead.Start group.Entries[route]

                    set costs.Start (place index route joined) (unfinished * cost)

        discharges.Count

    /// Adds the costs of those who leave in `step`, whose discharges end before `past`, and returns where they begin.
    /// `ahead` is by node at the next step, and `tolls` by connector.
    member _.Charge(step: int, past: int, ahead: VectorBuffer, tolls: float32[]) : int =
        let mutable first = past

        while first > 0
              && (let struct (leaves, _, _) = discharges[first - 1] in leaves = step) do
            first <- first - 1
            let struct (_, queue, joined) = discharges[first]
            let spent = all (float32 (step + 1 - joined) + tolls[connectors[queue]])

            for struct (index, route) in starters[queue] do
                match place index route joined with
                | -1 -> ()
                | at ->
                    let rest = get ahead.Start network.NodeNext[groups[index].Entries[route]]
                    add costs.Start at (parts[first] * (spent + rest))

        first
