namespace Dta.Core.Equilibrium

open System
open System.Collections.Generic
open Dta.Core

/// How one group stands against the best that is open to it, in vehicle steps of time and tolls.
type Shortfall =
    {
        Spent: float
        /// No choice of routes within the cap could spend less at these times.
        Least: float
        /// Routes that would save time, the most useful first.
        Better: int[][]
    }

/// Finds the route of least expected time for a departure, over the whole network. Tolls count as time throughout.
///
/// A vehicle reaches a cell at a spread of times, so labels on cells cannot find that route. A driver who could choose
/// each turn on arrival does no worse than any fixed route, and one backward sweep gives that driver's time. It bounds
/// a depth-first search that carries the spread along.
type internal RouteFinder(network: Network, conditions: Conditions, tolerance: float) =
    /// After this many moves a search settles for its bound, which can only overstate the gap.
    [<Literal>]
    static let MostMoves = 20_000

    /// The same holds past this many cells, so that the stack cannot overflow.
    [<Literal>]
    static let Deepest = 3000

    /// The last part of a vehicle to leave a queue is charged the bound, and followed no further.
    [<Literal>]
    static let Tail = 1e-6

    let passes, tolls = conditions.Passes, conditions.Tolls
    let steps, width = passes.Length, network.ConnectorCount
    /// By step, then connector: the least time to the sink for a vehicle that waits to take it.
    let onward = Array.init (steps + 1) (fun _ -> Array.zeroCreate<float> width)

    /// By depth of the search, then step: the chance of first standing in that cell then.
    let spreads =
        ResizeArray(Array.init 2 (fun _ -> Array.zeroCreate<float>(steps + 1)))

    let promise = Array.zeroCreate<float> width
    let onPath = Array.zeroCreate<bool> network.CellCount
    let path = ResizeArray<int>()
    let mutable ways = { Moves = [||]; Next = [||] }
    let mutable best = 0.0
    let mutable bound = 0.0
    let mutable found: int[] = [||]
    let mutable moves = 0

    /// Makes ready for departures to one sink from step `earliest` on.
    member _.Aim(towards: QuickestWays, sink: int, earliest: int) : unit =
        ways <- towards
        let from, into = network.From, network.To

        let usable =
            Array.init width id
            |> Array.filter (fun connector -> towards.Moves[into[connector]] >= 0)

        let mutable later = Array.map float towards.Moves
        let mutable now = Array.zeroCreate<float> later.Length

        for connector in usable do
            onward[steps][connector] <- 1.0 + later[into[connector]]

        for step in steps - 1 .. -1 .. earliest do
            let pass, waiting, times = passes[step], onward[step + 1], onward[step]
            Array.Fill(now, Double.MaxValue)
            now[sink] <- 0.0

            for connector in usable do
                let time =
                    1.0
                    + waiting[connector]
                    + pass[connector]
                      * (TollTable.at tolls step connector + later[into[connector]] - waiting[connector])

                times[connector] <- time
                now[from[connector]] <- Double.MinNative(time, now[from[connector]])

            let spare = later
            later <- now
            now <- spare

    /// Sets the next spread for a vehicle that joins the queue of an in-order source at `joined`, and returns the last
    /// step of that spread and what the vehicle has spent by then.
    member private _.LeaveQueue(connector: int, joined: int) : struct (int * float) =
        let starts, after = conditions.Starts[connector], spreads[1]
        let mutable at = Conditions.firstStart starts joined
        let mutable waiting = 1.0
        let mutable spent = 0.0
        let mutable last = joined

        while at < starts.Count && starts[at].Cohort = joined do
            let { Step = step; Portion = portion } = starts[at]
            Array.Clear(after, last + 1, step - last)
            after[step + 1] <- portion

            spent <-
                spent
                + portion * (float (step + 1 - joined) + TollTable.at tolls step connector)

            waiting <- waiting - portion
            last <- step + 1
            at <- at + 1

        if waiting > Tail then
            Array.Clear(after, last + 1, steps - last)
            after[steps] <- waiting + (if last = steps && joined < steps then after[steps] else 0.0)
            spent <- spent + waiting * float (steps + 1 - joined)
            last <- steps

        struct (last, spent)

    /// The least that a route can take which begins in that queue.
    member private this.PromiseOfQueue(connector: int, joined: int) : float =
        let struct (last, spent) = this.LeaveQueue(connector, joined)
        let mutable least = if ways.Moves[network.To[connector]] = 0 then 0.0 else infinity

        for turn in network.Leaving[network.To[connector]] do
            if ways.Moves[network.To[turn]] >= 0 then
                let mutable time = 0.0

                for step in min steps (joined + 1) .. last do
                    time <- time + spreads[1][step] * onward[step][turn]

                least <- Double.MinNative(least, time)

        spent + least

    member private this.Enter(connector: int, first: int, last: int, spent: float) : unit =
        moves <- moves + 1
        path.Add connector
        this.Visit(network.To[connector], first, last, spent)
        path.RemoveAt(path.Count - 1)

    /// Takes the spread over a connector, and searches on from the cell that it enters.
    member private this.Cross(connector: int, first: int, last: int, spent: float) : unit =
        if spreads.Count = path.Count + 1 then
            spreads.Add(Array.zeroCreate (steps + 1))

        let before, after = spreads[path.Count], spreads[path.Count + 1]
        let mutable waiting = 0.0
        let mutable total = spent
        let mutable step = first
        let mutable earliest = Int32.MaxValue

        while step < steps && (step <= last || waiting > Tail) do
            waiting <- waiting + (if step <= last then before[step] else 0.0)
            total <- total + waiting
            let moved = waiting * passes[step][connector]
            total <- total + moved * TollTable.at tolls step connector
            waiting <- waiting - moved
            step <- step + 1
            after[step] <- moved

            if moved > 0.0 && step < earliest then
                earliest <- step

        // What is unfinished at T goes on at free flow: one step for each connector.
        if step = steps then
            waiting <- waiting + (if last = steps then before[steps] else 0.0)
            after[steps] <- waiting + (if first < steps then after[steps] else 0.0)
            total <- total + waiting
            earliest <- min earliest steps
        else
            total <- total + waiting * onward[step][connector]

        this.Enter(connector, earliest, step, total)

    /// Sets the promise of each way out of a cell: the least that a route through it can take.
    member private this.Promise(leaving: int[], first: int, last: int, spent: float) : unit =
        let spread = spreads[path.Count]

        for connector in leaving do
            let into = network.To[connector]
            let mutable time = spent

            if onPath[into] || ways.Moves[into] < 0 then
                time <- infinity
            elif not (isNull conditions.Starts[connector]) then
                time <- this.PromiseOfQueue(connector, first)
            else
                for step in first..last do
                    time <- time + spread[step] * onward[step][connector]

            promise[connector] <- time

    member private this.Visit(cell: int, first: int, last: int, spent: float) : unit =
        if ways.Moves[cell] = 0 then
            best <- spent
            bound <- min bound spent
            found <- path.ToArray()
        else
            let leaving = network.Leaving[cell]
            let mutable searching = true
            onPath[cell] <- true
            this.Promise(leaving, first, last, spent)

            while searching do
                let mutable turn = leaving[0]

                for connector in leaving do
                    if promise[connector] < promise[turn] then
                        turn <- connector

                if
                    promise[turn] >= best * (1.0 - tolerance)
                    || moves > MostMoves
                    || path.Count > Deepest
                then
                    bound <- min bound promise[turn]
                    searching <- false
                elif isNull conditions.Starts[turn] then
                    promise[turn] <- infinity
                    this.Cross(turn, first, last, spent)
                else
                    let struct (latest, waited) = this.LeaveQueue(turn, first)
                    promise[turn] <- infinity
                    this.Enter(turn, min steps (first + 1), latest, waited)

            onPath[cell] <- false

    /// A lower bound on the time of every route, and a route quicker than `known` with its time, or no connectors.
    member this.Quickest(origin: int, step: int, known: float) : struct (float * int[] * float) =
        best <- known
        bound <- known
        found <- [||]
        moves <- 0
        spreads[0][step] <- 1.0
        this.Visit(origin, step, step, 0.0)
        struct (bound, found, best)

/// The relative gap over the whole network, and the routes that would close it.
module internal RouteSearch =
    [<Literal>]
    let MostNewRoutes = 30

    let private byConnectors =
        HashIdentity.FromFunctions (Array.fold (fun hash connector -> hash * 31 + connector) 0) (fun a b ->
            ReadOnlySpan<int>(a).SequenceEqual(ReadOnlySpan b))

    let private shortfall (finder: RouteFinder) (group: Group) : Shortfall =
        let savings = Dictionary<int[], float>(byConnectors)
        let mutable spent = 0.0
        let mutable least = 0.0

        for index in 0 .. group.Demand.Length - 1 do
            let demand = group.Demand[index]

            if demand > 0.0 then
                let cap = if group.Cap.Length > 0 then group.Cap[index] else 0.0
                let capped = if cap > 0.0 then Route.cost group.Priced[0] index else 0.0
                let mutable known = if cap >= demand then capped else infinity
                spent <- spent + (if cap > 0.0 then capped * group.Priced[0].Rates[index] else 0.0)

                for route in group.Free do
                    spent <- spent + route.Rates[index] * Route.cost route index
                    known <- Double.MinNative(known, Route.cost route index)

                let struct (bound, route, time) =
                    if group.Ways.IsSome then
                        finder.Quickest(group.Origin, group.First + index, known)
                    else
                        struct (known, [||], known)

                least <- least + cap * min capped bound + (demand - cap) * bound

                if route.Length > 0 then
                    savings[route] <- savings.GetValueOrDefault route + demand * (known - time)

        for route in group.Free do
            savings.Remove route.Connectors |> ignore

        let better =
            savings
            |> Seq.sortByDescending _.Value
            |> Seq.truncate MostNewRoutes
            |> Seq.map _.Key

        { Spent = spent; Least = least; Better = Seq.toArray better }

    /// By group. Savings below `tolerance`, as a part of the trip's time, count in the gap but yield no route.
    let shortfalls
        (threads: int)
        (network: Network)
        (conditions: Conditions)
        (tolerance: float)
        (groups: Group[])
        : Shortfall[] =
        let results = Array.zeroCreate groups.Length
        let sets = Dictionary<obj, ResizeArray<int>>(HashIdentity.Reference)

        for index, group in Array.indexed groups do
            let key = group.Ways |> Option.map box |> Option.defaultValue (box groups)
            sets.TryAdd(key, ResizeArray()) |> ignore
            sets[key].Add index

        let sets = Seq.toArray sets.Values
        let workers = min threads sets.Length

        Workers.iter workers workers (fun worker ->
            let finder = RouteFinder(network, conditions, tolerance)

            for set in worker..workers .. sets.Length - 1 do
                let earliest = sets[set] |> Seq.map (fun index -> groups[index].First) |> Seq.min
                let any = groups[sets[set][0]]
                any.Ways |> Option.iter (fun ways -> finder.Aim(ways, any.Sink, earliest))

                for index in sets[set] do
                    results[index] <- shortfall finder groups[index])

        results
