namespace Dta.Core

open System
open System.Collections.Generic

/// Vehicles of one slot that leave a line over an arc.
[<Struct>]
type internal LineFlow = { FromSlot: int; OverArc: int; Leaving: float }

/// The vehicles in one line.
[<Sealed>]
type internal LineState(line: WaitingLine) =
    member _.Line: WaitingLine = line
    /// The oldest first: the step of joining, and vehicles by party.
    member val Cohorts: List<struct (int * float[])> = List()
    /// By party: the sum of the cohorts.
    member val Totals: float[] = Array.zeroCreate line.Slots.Length

/// The lines of one loading. Vehicles join one only when they cannot all leave their cell at once, so free-flowing
/// traffic costs nothing here.
[<Sealed>]
type internal WaitingLines(network: Network, streams: Streams, discipline: Discipline) =
    let slots = WaitingLine.orderedSlots network streams discipline

    let ordered =
        Array.init slots.Length id |> Array.filter (fun cell -> slots[cell].Length > 0)

    /// By cell; null until somebody has waited in it.
    let states = Array.zeroCreate<LineState[]> slots.Length
    /// By cell: whether somebody waits in it.
    let occupied = Array.zeroCreate<bool> slots.Length
    /// By connector: what may still cross it in this step.
    let budget = Array.zeroCreate<float> network.ConnectorCount
    /// By connector: one cohort's want, and then the part of it that passes.
    let part = Array.zeroCreate<float> network.ConnectorCount
    let cells, services, flows = List<int>(), List<Service>(), List<LineFlow>()
    /// For the line being served, by arc of each party in turn: the vehicles that leave.
    let mutable leaving: float[] = [||]

    /// Adds what a line's parties want to `want` by connector, and returns how many they are.
    let addWant (line: WaitingLine) (shares: float[]) (vehicles: float[]) (want: float[]) =
        let mutable total = 0.0

        for party in vehicles do
            total <- total + party

        if line.Committed then
            want[line.Connectors[0]] <- want[line.Connectors[0]] + total
        else
            for party in 0 .. vehicles.Length - 1 do
                for arc in line.FirstArc[party] .. line.PastArc[party] - 1 do
                    want[streams.Connector[arc]] <- want[streams.Connector[arc]] + vehicles[party] * shares[arc]

        total

    let join (state: LineState) (step: int) (present: float[]) (shares: float[]) =
        let line, totals = state.Line, state.Totals
        let mutable cohort: float[] = null

        for party in 0 .. totals.Length - 1 do
            let here = present[line.Slots[party]]

            if here > 0.0 && (not line.Committed || shares[line.FirstArc[party]] > 0.0) then
                if isNull cohort then
                    cohort <- Array.zeroCreate totals.Length

                cohort[party] <- if line.Committed then here * shares[line.FirstArc[party]] else here
                totals[party] <- totals[party] + cohort[party]

        if not (isNull cohort) then
            state.Cohorts.Add(struct (step, cohort))

    /// Takes those who joined out of `present`. Shares that add up to less than 1 leave the rest to choose later.
    let takeOut (cell: int) (present: float[]) (shares: float[]) =
        let mayHold = Junction.queuesDepartures network cell

        for slot in slots[cell] do
            if present[slot] > 0.0 then
                let undecided = if mayHold then StepShares.held streams shares slot else 0.0
                present[slot] <- present[slot] * undecided

    /// Lets a cohort use what is left of each connector's budget, (6-31) to (6-33), and says whether it is gone.
    let serveCohort (line: WaitingLine) (shares: float[]) (joined: int) (cohort: float[]) =
        for connector in line.Connectors do
            part[connector] <- 0.0

        addWant line shares cohort part |> ignore

        for connector in line.Connectors do
            let wanted = part[connector]
            part[connector] <- if wanted <= budget[connector] then 1.0 else budget[connector] / wanted
            budget[connector] <- Double.MaxNative(0.0, budget[connector] - wanted)

            if wanted > 0.0 && part[connector] > 0.0 then
                services.Add { Over = connector; Cohort = joined; Served = part[connector] }

        let leaving = leaving

        if line.Committed then
            let going = part[line.Connectors[0]]

            for party in 0 .. cohort.Length - 1 do
                leaving[party] <- leaving[party] + cohort[party] * going
                cohort[party] <- cohort[party] * (1.0 - going)

            going = 1.0
        else
            let mutable at = 0
            let mutable gone = true

            for party in 0 .. cohort.Length - 1 do
                let mutable stays = 1.0

                for arc in line.FirstArc[party] .. line.PastArc[party] - 1 do
                    let going = shares[arc] * part[streams.Connector[arc]]
                    leaving[at] <- leaving[at] + cohort[party] * going
                    stays <- stays - going
                    at <- at + 1

                cohort[party] <- if stays > StepShares.Rounding then cohort[party] * stays else 0.0
                gone <- gone && cohort[party] = 0.0

            gone

    /// Lists what `leaving` holds as flows, and clears it.
    let release (state: LineState) =
        let line, totals, leaving = state.Line, state.Totals, leaving
        let mutable at = 0

        for party in 0 .. totals.Length - 1 do
            for arc in line.FirstArc[party] .. line.PastArc[party] - 1 do
                if leaving[at] > 0.0 then
                    flows.Add { FromSlot = line.Slots[party]; OverArc = arc; Leaving = leaving[at] }
                    totals[party] <- Double.MaxNative(0.0, totals[party] - leaving[at])
                    leaving[at] <- 0.0

                at <- at + 1

    let isOpen (line: WaitingLine) =
        let mutable any = false

        for connector in line.Connectors do
            any <- any || budget[connector] > 0.0

        any

    let serveLine (state: LineState) (shares: float[]) =
        let line, cohorts = state.Line, state.Cohorts
        let arcs = line.Slots.Length * line.Connectors.Length
        let mutable next = 0
        let mutable kept = 0

        if leaving.Length < arcs then
            leaving <- Array.zeroCreate (2 * arcs)

        while next < cohorts.Count && isOpen line do
            let struct (joined, cohort) = cohorts[next]

            if not (serveCohort line shares joined cohort) then
                cohorts[kept] <- cohorts[next]
                kept <- kept + 1

            next <- next + 1

        if next > 0 then
            cohorts.RemoveRange(kept, next - kept)
            release state

            if cohorts.Count = 0 then
                Array.Clear state.Totals

    let serveCell (cell: int) (step: int) (present: float[]) (shares: float[]) =
        if isNull states[cell] then
            states[cell] <- WaitingLine.ofCell network streams cell slots[cell] |> Array.map LineState

        cells.Add cell
        occupied[cell] <- false

        for state in states[cell] do
            join state step present shares
            serveLine state shares
            occupied[cell] <- occupied[cell] || state.Cohorts.Count > 0

        takeOut cell present shares

    /// What left the lines in the last step served.
    member _.Flows: List<LineFlow> = flows

    member _.Record: LineRecord =
        { Cells = cells.ToArray(); Services = services.ToArray() }

    /// Adds those who wait to `occupancy` by cell and `want` by connector.
    member _.Count(shares: float[], occupancy: float[], want: float[]) : unit =
        for cell in ordered do
            if occupied[cell] then
                for state in states[cell] do
                    if state.Cohorts.Count > 0 then
                        occupancy[cell] <- occupancy[cell] + addWant state.Line shares state.Totals want

    /// Adds those who wait in the cells that `counts` selects to `vehicles` by slot.
    member _.AddWaiting(vehicles: float[], counts: int -> bool) : unit =
        for cell in ordered do
            if occupied[cell] && counts cell then
                for state in states[cell] do
                    state.Line.Slots
                    |> Array.iteri (fun party slot -> vehicles[slot] <- vehicles[slot] + state.Totals[party])

    /// Where anybody has to wait, moves the new vehicles from `present` to the back of their lines, and lets the flows
    /// leave from the front. The passes of those cells are then spent, and set to 0.
    member _.Serve(step: int, present: float[], shares: float[], want: float[], pass: float[]) : unit =
        cells.Clear()
        services.Clear()
        flows.Clear()

        for cell in ordered do
            let mutable waits = occupied[cell]

            for connector in network.Leaving[cell] do
                waits <- waits || pass[connector] < 1.0

            if waits then
                for connector in network.Leaving[cell] do
                    let whole = pass[connector] = 1.0 && want[connector] > 0.0
                    budget[connector] <- if whole then infinity else want[connector] * pass[connector]
                    pass[connector] <- 0.0

                serveCell cell step present shares
