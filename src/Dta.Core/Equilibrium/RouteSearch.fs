namespace Dta.Core.Equilibrium

open System
open System.Collections.Generic
open Dta.Core

/// How one group stands against the best that is open to it, in vehicle steps.
type Shortfall =
    {
        Spent: float
        /// No choice of routes within the cap could spend less at these times.
        Least: float
        /// Routes that would save time, the most useful first.
        Better: int[][]
    }

/// Finds the route of least expected time for a departure, over the whole network.
///
/// A vehicle reaches a cell at a spread of times, so labels on cells cannot find that route. A driver who could choose
/// each turn on arrival does no worse than any fixed route, and one backward sweep gives that driver's time. It bounds
/// a depth-first search that carries the spread along.
type internal RouteFinder(network: Network, passes: float[][], tolerance: float) =
    /// After this many moves a search settles for its bound, which can only overstate the gap.
    [<Literal>]
    static let MostMoves = 20_000

    /// The same holds past this many cells, so that the stack cannot overflow.
    [<Literal>]
    static let Deepest = 3000

    /// The last part of a vehicle to leave a queue is charged the bound, and followed no further.
    [<Literal>]
    static let Tail = 1e-6

    let steps, width = passes.Length, network.ConnectorCount
    /// By step, then connector: the least time to the sink for a vehicle that waits to take it.
    let onward = Array.init (steps + 1) (fun _ -> Array.zeroCreate<float> width)
    /// By depth of the search, then step: the chance of first standing in that cell then.
    let spreads = ResizeArray [ Array.zeroCreate<float>(steps + 1) ]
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
                    + pass[connector] * (later[into[connector]] - waiting[connector])

                times[connector] <- time
                now[from[connector]] <- Double.MinNative(time, now[from[connector]])

            let spare = later
            later <- now
            now <- spare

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

        moves <- moves + 1
        path.Add connector
        this.Visit(network.To[connector], earliest, step, total)
        path.RemoveAt(path.Count - 1)

    /// Sets the promise of each way out of a cell: the least that a route through it can take.
    member private _.Promise(leaving: int[], first: int, last: int, spent: float) : unit =
        let spread = spreads[path.Count]

        for connector in leaving do
            let into = network.To[connector]
            let mutable time = spent

            if onPath[into] || ways.Moves[into] < 0 then
                time <- infinity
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
                else
                    promise[turn] <- infinity
                    this.Cross(turn, first, last, spent)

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
                let capped = if cap > 0.0 then group.Priced[0].Times[index] else 0.0
                let mutable known = if cap >= demand then capped else infinity
                spent <- spent + (if cap > 0.0 then capped * group.Priced[0].Rates[index] else 0.0)

                for route in group.Free do
                    spent <- spent + route.Rates[index] * route.Times[index]
                    known <- Double.MinNative(known, route.Times[index])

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
        (passes: float[][])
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
            let finder = RouteFinder(network, passes, tolerance)

            for set in worker..workers .. sets.Length - 1 do
                let earliest = sets[set] |> Seq.map (fun index -> groups[index].First) |> Seq.min
                let any = groups[sets[set][0]]
                any.Ways |> Option.iter (fun ways -> finder.Aim(ways, any.Sink, earliest))

                for index in sets[set] do
                    results[index] <- shortfall finder groups[index])

        results
