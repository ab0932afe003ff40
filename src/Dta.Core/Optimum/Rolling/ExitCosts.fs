namespace Dta.Core.Rolling

open Dta.Core

/// What a region is charged for a vehicle that it hands on.
type ExitPenalty =
    /// The time that one more vehicle adds for everyone, itself included.
    | MarginalCost = 0
    /// Its own quickest time to its destination, alpha in (6-4).
    | TravelTime = 1

/// One step of a backward pass over a forecast.
type Onward =
    {
        /// By slot: the cost from here on.
        BySlot: float32[]
        /// By arc: what it adds if a vehicle of its slot wants to take it.
        ByArc: float32[]
    }

/// Backward passes over a forecast. An instance is one pass's scratch space.
/// The loading rule's passing part is admitted * sent * merged: its steps 3 and 4 as three factors of at most 1.
type ExitCosts(network: Network, streams: Streams) =
    /// A cell with less room is full, also to a connector that nobody wants yet.
    static let noRoom = 1e-9
    /// In a jam with loops the derivative can grow without bound, and then only its sign means anything.
    static let largestCost = 1e6

    let byCell () =
        Array.zeroCreate<float> network.CellCount

    let byConnector () =
        Array.zeroCreate<float> network.ConnectorCount

    let admitted, passing = byConnector (), byConnector ()
    let sending, sent, merged = byCell (), byCell (), byCell ()
    // Derivatives of the total travel time by each of these.
    let byPass, byWant = byConnector (), byConnector ()
    let byOffered, bySending, byRoom = byCell (), byCell (), byCell ()

    /// Unlike Frame.Pass, `passing` is also right for a connector that nobody wants yet.
    member private _.Factor(frame: Frame) : unit =
        System.Array.Clear sending

        for connector in 0 .. admitted.Length - 1 do
            let want, room = frame.Want[connector], frame.Room[network.To[connector]]

            admitted[connector] <-
                if room <= noRoom then 0.0
                elif want > room then room / want
                else 1.0

            sending[network.From[connector]] <- sending[network.From[connector]] + want * admitted[connector]

        for cell in 0 .. sent.Length - 1 do
            let limit, offered, room =
                CellLimits.outflow frame.Network cell frame.Step, frame.Offered[cell], frame.Room[cell]

            sent[cell] <-
                if limit = 0.0 then 0.0
                elif sending[cell] > limit then limit / sending[cell]
                else 1.0

            merged[cell] <- if offered > room then room / offered else 1.0

        for connector in 0 .. admitted.Length - 1 do
            passing[connector] <-
                admitted[connector]
                * sent[network.From[connector]]
                * merged[network.To[connector]]

    /// The chain rule through the loading rule, from `byPass` to `byWant` and `byRoom`.
    member private _.Differentiate(frame: Frame) : unit =
        System.Array.Clear byOffered
        System.Array.Clear bySending
        System.Array.Clear byRoom

        for connector in 0 .. admitted.Length - 1 do
            let into = network.To[connector]

            if merged[into] < 1.0 then
                let byMerged =
                    byPass[connector] * admitted[connector] * sent[network.From[connector]]
                    / frame.Offered[into]

                byRoom[into] <- byRoom[into] + byMerged
                byOffered[into] <- byOffered[into] - byMerged * merged[into]

        for connector in 0 .. admitted.Length - 1 do
            let from, into = network.From[connector], network.To[connector]

            if sent[from] > 0.0 && sent[from] < 1.0 then
                let bySent =
                    (byPass[connector] * merged[into] + byOffered[into] * frame.Want[connector])
                    * admitted[connector]

                bySending[from] <- bySending[from] - bySent * sent[from] / sending[from]

        for connector in 0 .. admitted.Length - 1 do
            let from, into, want =
                network.From[connector], network.To[connector], frame.Want[connector]

            let bySend = byOffered[into] * sent[from] + bySending[from]

            if admitted[connector] = 1.0 then
                byWant[connector] <- bySend
            elif want > 0.0 then
                let byAdmitted = byPass[connector] * sent[from] * merged[into] / want
                byRoom[into] <- byRoom[into] + bySend + byAdmitted
                byWant[connector] <- -byAdmitted * admitted[connector]
            else
                byWant[connector] <- 0.0

    /// The derivative of all travel time to come by the vehicles in each slot, given that one step `later`.
    member this.Marginal(frame: Frame, later: float32[]) : Onward =
        let firstArc, connectors, targets, shares =
            streams.FirstArc, streams.Connector, streams.Target, frame.Shares

        let bySlot, byArc =
            Array.zeroCreate<float32> later.Length, Array.zeroCreate<float32> shares.Length

        this.Factor frame
        System.Array.Clear byPass

        for slot in 0 .. later.Length - 1 do
            let here = frame.Vehicles[slot]

            for arc in firstArc[slot] .. firstArc[slot + 1] - 1 do
                let change = (if targets[arc] < 0 then 0f else later[targets[arc]]) - later[slot]
                byArc[arc] <- change
                byPass[connectors[arc]] <- byPass[connectors[arc]] + here * float (shares[arc] * change)

        this.Differentiate frame

        for slot in 0 .. later.Length - 1 do
            let cell = streams.Cell[slot]

            let crowding =
                if
                    byRoom[cell] <> 0.0
                    && frame.Room[cell] < CellLimits.inflow frame.Network cell frame.Step
                then
                    -network.WaveRatio[cell] * byRoom[cell]
                else
                    0.0

            let mutable cost = 1.0 + float later[slot] + crowding

            for arc in firstArc[slot] .. firstArc[slot + 1] - 1 do
                let added = float byArc[arc] * passing[connectors[arc]] + byWant[connectors[arc]]
                byArc[arc] <- float32 added
                cost <- cost + float shares[arc] * added

            bySlot[slot] <-
                float32 (
                    if cost > largestCost then largestCost
                    elif cost < -largestCost then -largestCost
                    else cost
                )

        { BySlot = bySlot; ByArc = byArc }

    /// The quickest time from each slot through the forecast traffic, given that one step `later`.
    member this.Quickest(frame: Frame, later: float32[]) : Onward =
        let bySlot, byArc =
            Array.zeroCreate<float32> later.Length, Array.zeroCreate<float32> frame.Shares.Length

        this.Factor frame

        for slot in 0 .. later.Length - 1 do
            let mutable best = infinityf

            for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                let beyond = if streams.Target[arc] < 0 then 0f else later[streams.Target[arc]]
                byArc[arc] <- float32 passing[streams.Connector[arc]] * (beyond - later[slot])
                best <- min best byArc[arc]

            bySlot[slot] <- 1f + later[slot] + best

        { BySlot = bySlot; ByArc = byArc }
