/// First-in-first-out loading, (6-19) to (6-45). The flow over each connector is that of the one loading rule; the
/// vehicles that make it up are those that entered the cell first.
module Dta.Core.Fifo

open System.Collections.Generic

[<Struct>]
type Party = { Of: int; Vehicles: float }

/// The vehicles that entered a cell in one step, by slot.
type Cohort = Party[]

/// By cell: its cohorts, the oldest first.
type Queues = Cohort[][]

/// One step of loading. Vehicles are by slot as it began, flows by arc, and the passing parts by connector.
type Passage = { Vehicles: float[]; Flows: float[]; Pass: float[]; After: Queues }

[<Literal>]
let private Dust = 1e-15

/// Puts `arriving`, by slot, and the vehicles that first stand in their cell at `step` at the back of the queues.
let private join (streams: Streams) (step: int) (arriving: float[]) (queues: Queues) : Queues =
    Streams.iterFeeds streams step (fun feed -> arriving[feed.Slot] <- arriving[feed.Slot] + feed.PerStep)
    let sizes = Array.zeroCreate<int> queues.Length

    for slot in 0 .. arriving.Length - 1 do
        if arriving[slot] > Dust then
            sizes[streams.Cell[slot]] <- sizes[streams.Cell[slot]] + 1

    let cohorts =
        sizes
        |> Array.map (fun size -> if size = 0 then [||] else Array.zeroCreate<Party> size)

    for slot in 0 .. arriving.Length - 1 do
        if arriving[slot] > Dust then
            let cell = streams.Cell[slot]
            sizes[cell] <- sizes[cell] - 1
            cohorts[cell][sizes[cell]] <- { Of = slot; Vehicles = arriving[slot] }

    (queues, cohorts)
    ||> Array.map2 (fun queue cohort -> if cohort.Length = 0 then queue else Array.append queue [| cohort |])

/// The queues at step 0.
let start (network: Network) (streams: Streams) : Queues =
    join streams 0 (Array.zeroCreate streams.Cell.Length) (Array.create network.CellCount [||])

/// By slot.
let vehicles (streams: Streams) (queues: Queues) : float[] =
    let totals = Array.zeroCreate streams.Cell.Length

    for queue in queues do
        for cohort in queue do
            for party in cohort do
                totals[party.Of] <- totals[party.Of] + party.Vehicles

    totals

/// Lets a cohort use what is left of each connector's `budget`, and returns those who stay: (6-31) to (6-33).
/// `part` is scratch space by connector.
let private serve
    (streams: Streams)
    (shares: float[])
    (leaving: int[])
    (budget: float[])
    (part: float[])
    (flows: float[])
    (cohort: Cohort)
    =
    for connector in leaving do
        part[connector] <- 0.0

    for party in cohort do
        for arc in streams.FirstArc[party.Of] .. streams.FirstArc[party.Of + 1] - 1 do
            part[streams.Connector[arc]] <- part[streams.Connector[arc]] + party.Vehicles * shares[arc]

    for connector in leaving do
        let wanted = part[connector]
        part[connector] <- if wanted <= budget[connector] then 1.0 else budget[connector] / wanted
        budget[connector] <- max 0.0 (budget[connector] - wanted)

    let staying = List<Party>()

    for party in cohort do
        let mutable stays = 0.0

        for arc in streams.FirstArc[party.Of] .. streams.FirstArc[party.Of + 1] - 1 do
            let bound, going = party.Vehicles * shares[arc], part[streams.Connector[arc]]
            flows[arc] <- flows[arc] + bound * going
            stays <- stays + bound * (1.0 - going)

        if stays > Dust then
            staying.Add { party with Vehicles = stays }

    staying.ToArray()

/// Moves the queues on by one step. `shares` is by arc, and adds up to 1 for each slot.
let advance (network: Network) (streams: Streams) (step: int) (shares: float[]) (queues: Queues) : Passage =
    let present = vehicles streams queues

    let byCell () =
        Array.zeroCreate<float> network.CellCount

    let byConnector () =
        Array.zeroCreate<float> network.ConnectorCount

    let occupancy, want, pass, part =
        byCell (), byConnector (), byConnector (), byConnector ()

    for slot in 0 .. present.Length - 1 do
        occupancy[streams.Cell[slot]] <- occupancy[streams.Cell[slot]] + present[slot]

        for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
            want[streams.Connector[arc]] <- want[streams.Connector[arc]] + present[slot] * shares[arc]

    LoadingRule.apply network step occupancy want (byCell ()) (byCell ()) pass

    let budget =
        (want, pass)
        ||> Array.map2 (fun wanted passing -> if passing < 1.0 then wanted * passing else infinity)

    let flows, arriving =
        Array.zeroCreate shares.Length, Array.zeroCreate present.Length

    let serveQueue cell (queue: Cohort[]) =
        let leaving = network.Leaving[cell]

        let isOpen connector =
            want[connector] > 0.0 && budget[connector] > 0.0

        queue
        |> Array.map (fun cohort ->
            if Array.exists isOpen leaving then
                serve streams shares leaving budget part flows cohort
            else
                cohort)
        |> Array.filter (fun cohort -> cohort.Length > 0)

    let left =
        queues
        |> Array.mapi (fun cell queue -> if queue.Length = 0 then queue else serveQueue cell queue)

    for arc in 0 .. flows.Length - 1 do
        if streams.Target[arc] >= 0 then
            arriving[streams.Target[arc]] <- arriving[streams.Target[arc]] + flows[arc]

    { Vehicles = present; Flows = flows; Pass = pass; After = join streams (step + 1) arriving left }

/// Shares under which the plain rule gives the same flows. At a connector that holds traffic up they credit its want
/// to those at the front, so the want itself, and with it delays and gridlock, stay as they were.
let private asShares (streams: Streams) (shares: float[]) (passage: Passage) =
    let listed = List<ArcShare>()

    for slot in 0 .. passage.Vehicles.Length - 1 do
        let first, here = streams.FirstArc[slot], passage.Vehicles[slot]

        if
            here > 0.0
            && (shares[first] < 1.0 || passage.Pass[streams.Connector[first]] < 1.0)
        then
            for arc in first .. streams.FirstArc[slot + 1] - 1 do
                let pass = passage.Pass[streams.Connector[arc]]

                if shares[arc] > 0.0 then
                    let share =
                        if pass > 1e-9 && pass < 1.0 then passage.Flows[arc] / (here * pass) else shares[arc]

                    listed.Add { Slot = slot; Arc = arc; Share = share }

    listed.ToArray()

/// The turn shares themselves, wherever vehicles have a choice.
let private turnsOf (network: Network) (streams: Streams) (shares: float[]) (vehicles: float[]) =
    let turns = List<Move>()

    for slot in 0 .. vehicles.Length - 1 do
        if vehicles[slot] > 0.0 && network.Leaving[streams.Cell[slot]].Length > 1 then
            for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                if shares[arc] > 0.0 then
                    turns.Add
                        {
                            Connector = streams.Connector[arc]
                            Destination = streams.Destination[slot]
                            Value = shares[arc]
                        }

    turns.ToArray() |> Array.distinct

/// Gives each OD pair its own slots, and says by arc which of the old arcs it copies. Past `mostSlots` it gives up.
let private splitByPair (streams: Streams) (mostSlots: int) =
    let slots, pending =
        Dictionary<struct (int * int), int>(), List<struct (int * int)>()

    let firstArc, original, target = List<int>(), List<int>(), List<int>()

    let slotOf pair slot =
        if slots.TryAdd(struct (pair, slot), pending.Count) then
            pending.Add(struct (pair, slot))

        slots[struct (pair, slot)]

    let move (feed: Feed) =
        { feed with Slot = slotOf feed.OdPair feed.Slot }

    let long, short =
        Array.map move streams.LongFeeds, Array.map (Array.map move) streams.ShortFeeds

    while firstArc.Count < pending.Count && pending.Count <= mostSlots do
        let struct (pair, slot) = pending[firstArc.Count]
        firstArc.Add original.Count

        for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
            original.Add arc
            target.Add(if streams.Target[arc] < 0 then -1 else slotOf pair streams.Target[arc])

    if pending.Count > mostSlots then
        streams, Array.init streams.Connector.Length id
    else
        firstArc.Add original.Count
        let old = pending.ToArray() |> Array.map (fun struct (_, slot) -> slot)

        {
            ByRoute = true
            Cell = old |> Array.map (Array.get streams.Cell)
            Destination = old |> Array.map (Array.get streams.Destination)
            FirstArc = firstArc.ToArray()
            Connector = original.ToArray() |> Array.map (Array.get streams.Connector)
            Target = target.ToArray()
            LongFeeds = long
            ShortFeeds = short
        },
        original.ToArray()

/// Loads turn shares that add up to 1; vehicles without one take the quickest way on. Flows do not depend on whether
/// OD pairs with one destination are told apart, only their own times do, so on very large networks they are not.
let byShares (scenario: Scenario) (table: MoveTable) : Plan =
    let byDestination, listed = Streams.ofShares scenario table
    let streams, original = splitByPair byDestination (20_000_000 / scenario.Steps)
    let stepShares, shares = StepShares byDestination, Array.zeroCreate original.Length
    let mutable queues = start scenario.Network streams
    let replay, turns = Array.zeroCreate scenario.Steps, Array.zeroCreate scenario.Steps

    for step in 0 .. scenario.Steps - 1 do
        stepShares.Use(listed, step)

        for arc in 0 .. shares.Length - 1 do
            shares[arc] <- stepShares.Values[original[arc]]

        let passage = advance scenario.Network streams step shares queues
        replay[step] <- asShares streams shares passage
        turns[step] <- turnsOf scenario.Network streams shares passage.Vehicles
        queues <- passage.After

    { Plan.load scenario streams replay with Turns = Some turns }
