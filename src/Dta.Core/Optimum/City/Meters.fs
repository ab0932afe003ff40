namespace Dta.Core.City

open System
open Dta.Core

/// The part of loading a plan that all destinations share. The shares that prices imply break the limits slightly, and
/// a full road cannot absorb that: any vehicle that stops on it costs capacity, and a ring of such roads locks. So
/// the prices are corrected as the loading goes, and at a merge the road whose own capacity is dearer goes first.
type internal Meters(links: Links, prices: LinkPrices, perStep: float32) =
    /// Single precision tells no fewer vehicles than this, or than this part of a cell's, from none.
    static let rounding = 1e-6
    /// Room for less than this part of what wants to enter is not worth sharing out.
    static let noRoom = 1e-9
    /// The correction of a price, in the sweeps' units, for twice as much want as room.
    static let response = 0.5
    /// The part of a correction that lasts into the next step.
    static let memory = 0.9
    /// The most that a correction takes off a price: a little-used road draws at most eight times its share.
    static let mostRebate = 3.0
    /// The most that a road's priority can be: it then passes a thousand times the part of its want.
    static let mostPriority = 10.0
    /// Priorities closer than this factor count as equal, which keeps the plan short.
    static let notablePriority = 1.2
    let network = links.Network

    let byCell () =
        Array.zeroCreate<float> network.CellCount

    let byConnector () =
        Array.zeroCreate<float> network.ConnectorCount

    let byLink () = Array.zeroCreate<float32> links.Count
    let occupancy, room, offered = byCell (), byCell (), byCell ()
    /// By cell: the vehicles that would be in it if nothing had stopped them since they entered its link.
    let unhindered = byCell ()

    let want, pass, metered =
        byConnector (), byConnector (), Array.create network.ConnectorCount 1.0

    let entryCorrection, exitCorrection, priority, queued =
        byLink (), byLink (), byLink (), byLink ()

    /// At a signal, what one step wants says little about the next.
    let isSteady =
        links.Cells
        |> Array.map (fun cells ->
            network.SignalOf[Array.last cells] < 0
            && network.Entering[cells[0]]
               |> Array.forall (fun turn -> network.SignalOf[network.From[turn]] < 0))

    /// By link: the steps that the backward wave takes to cross it.
    let waveSteps =
        links.Cells
        |> Array.map (Array.sumBy (fun cell -> 1.0 / network.WaveRatio[cell]))

    let price (link: int) (limit: int) (step: int) =
        float (perStep * LinkPrices.at prices[LinkPrices.index link limit] step)

    let wanted (connectors: int[]) =
        let mutable sum = 0.0

        for connector in connectors do
            sum <- sum + want[connector]

        sum

    let correct (corrections: float32[]) (link: int) (flow: float) (limit: float) (price: float) =
        if flow > limit || price > 0.0 || corrections[link] <> 0f then
            let few = 0.01 * links.Capacity[link]
            let error = Math.Clamp(Math.Log2((flow + few) / (limit + few)), -1.0, 2.0)

            corrections[link] <-
                float32 (max (-(min price mostRebate)) (memory * float corrections[link] + response * error))

    /// Each connector passes 1 / (1 + pressure / 2^priority) of its want; Newton's method finds the pressure that fits.
    let giveWay (entering: int[]) (space: float) =
        let yielding =
            entering
            |> Array.map (fun turn -> Double.Exp2(-float priority[links.LinkOf[network.From[turn]]]))

        let mutable pressure = 0.0

        for _ in 1..6 do
            let mutable flow = 0.0
            let mutable slope = 0.0

            for each in 0 .. entering.Length - 1 do
                let part = 1.0 / (1.0 + pressure * yielding[each])
                flow <- flow + want[entering[each]] * part
                slope <- slope + want[entering[each]] * part * part * yielding[each]

            pressure <- pressure + (flow - space) / slope * flow / space

        // What the loading rule would hold back anyway need not be written into the plan.
        let least = Array.min yielding

        for each in 0 .. entering.Length - 1 do
            if yielding[each] > notablePriority * least then
                metered[entering[each]] <- (1.0 + pressure * least) / (1.0 + pressure * yielding[each])
                want[entering[each]] <- want[entering[each]] * metered[entering[each]]

    /// By cell.
    member _.Occupancy: float[] = occupancy
    /// By connector: what the groups want at the ends of links, to be filled before `Settle`.
    member _.Want: float[] = want
    /// By connector: the part of its want that the meters release.
    member _.Metered: float[] = metered
    /// By connector: the part of that which flows.
    member _.Pass: float[] = pass
    /// By link: added to the cost of entering it.
    member _.EntryCorrection: float32[] = entryCorrection
    /// By link: added to the cost of leaving it.
    member _.ExitCorrection: float32[] = exitCorrection
    /// By link: the cost of the capacity that a vehicle spoils by stopping on it.
    member _.Priority: float32[] = priority
    /// By link: its whole queue over the part in its last cell. Shares are meant for the whole.
    member _.Queued: float32[] = queued

    /// Prepares a step's figures by link, once its departures are in `Occupancy`.
    member _.Prepare(step: int) : unit =
        for link in 0 .. links.Count - 1 do
            let cells = links.Cells[link]
            let last = cells[cells.Length - 1]
            let mutable delayed = 0.0

            for position in 0 .. cells.Length - 2 do
                let cell = cells[position]
                delayed <- delayed + occupancy[cell] - unhindered[cell]
                want[network.Leaving[cell][0]] <- occupancy[cell]

            queued[link] <-
                if delayed > rounding * occupancy[last] then
                    float32 (1.0 + delayed / (occupancy[last] + rounding))
                else
                    1f

            if network.Role[last] = CellRole.Road && network.SignalOf[last] < 0 then
                let felt = step + int (min waveSteps[link] (float links.Steps))

                let dearness =
                    price link LinkPrices.Inflow felt + price link LinkPrices.Outflow felt

                priority[link] <- float32 (min mostPriority (dearness / (float cells.Length + waveSteps[link])))

    /// Decides who moves, moves the totals, and corrects the prices for the next step.
    member _.Settle(step: int) : unit =
        Array.Fill(metered, 1.0)

        for link in 0 .. links.Count - 1 do
            if links.Capacity[link] > 0.0 then
                let first, last = links.First link, links.Last link

                let entering, space =
                    network.Entering[first], CellLimits.room network first step occupancy[first]

                let flow = wanted entering

                if isSteady[link] && space < infinity then
                    correct entryCorrection link flow space (price link LinkPrices.Inflow step)

                    correct
                        exitCorrection
                        link
                        (wanted network.Leaving[last])
                        network.MaxFlow[last]
                        (price link LinkPrices.Outflow step)

                if flow > space && space > noRoom * flow && entering.Length > 1 then
                    giveWay entering space

        LoadingRule.apply network step occupancy want room offered pass

        for cells in links.Cells do
            for position in cells.Length - 2 .. -1 .. 1 do
                unhindered[cells[position]] <- unhindered[cells[position - 1]]

            unhindered[cells[0]] <- 0.0

        for connector in 0 .. want.Length - 1 do
            if want[connector] > 0.0 then
                let flow, from, into =
                    want[connector] * pass[connector], network.From[connector], network.To[connector]

                occupancy[from] <- Double.MaxNative(0.0, occupancy[from] - flow)

                if network.Role[into] <> CellRole.Sink then
                    occupancy[into] <- occupancy[into] + flow

                    if links.First links.LinkOf[into] = into then
                        unhindered[into] <- unhindered[into] + flow

        Array.Clear want
