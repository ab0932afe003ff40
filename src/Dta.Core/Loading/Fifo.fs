/// First-in-first-out traffic, (6-19) to (6-45), as a value that a controller can save and go on from. The flow over
/// each connector is that of the one loading rule; the vehicles that make it up are those that entered the cell first.
/// `WaitingLines` does the same in place, for whole loadings.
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

    NodeModel(network).Apply(step, occupancy, want, pass)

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
