namespace Dta.Core

open System

/// The share of every arc in one step: 1 on each slot's first arc, unless the step lists the slot.
type internal StepShares(streams: Streams) =
    let values = Array.zeroCreate<float> streams.Connector.Length
    let mutable listed: ArcShare[] = [||]

    do
        for slot in 0 .. streams.Cell.Length - 1 do
            values[streams.FirstArc[slot]] <- 1.0

    member _.Values: float[] = values

    member _.Use(shares: ArcShare[][], step: int) : unit =
        for share in listed do
            values[share.Arc] <- 0.0

        for share in listed do
            values[streams.FirstArc[share.Slot]] <- 1.0

        listed <- if step < shares.Length then shares[step] else [||]

        for share in listed do
            values[streams.FirstArc[share.Slot]] <- 0.0

        for share in listed do
            values[share.Arc] <- values[share.Arc] + share.Share

/// The working memory of one loading, advanced a step at a time. It never leaves the function that made it.
type internal Traffic(network: Network, streams: Streams, shares: ArcShare[][]) =
    // A commodity that shares a queue decays geometrically, and would end up in slow denormal numbers.
    static let dust = 1e-18
    let stepShares = StepShares streams
    let mutable vehicles = Array.zeroCreate<float> streams.Cell.Length
    let mutable next = Array.zeroCreate<float> streams.Cell.Length
    let want = Array.zeroCreate<float> network.ConnectorCount
    let pass = Array.zeroCreate<float> network.ConnectorCount
    let room = Array.zeroCreate<float> network.CellCount
    let offered = Array.zeroCreate<float> network.CellCount

    /// By slot.
    member _.Vehicles: float[] = vehicles
    /// By arc.
    member _.Shares: float[] = stepShares.Values
    /// By connector.
    member _.Want: float[] = want
    /// By connector: the part of its want that flows.
    member _.Pass: float[] = pass

    /// Adds the step's new vehicles, fills `occupancy` by cell, and settles who may move.
    member _.Prepare(step: int, occupancy: float[]) : unit =
        let present = vehicles
        Streams.iterFeeds streams step (fun feed -> present[feed.Slot] <- present[feed.Slot] + feed.PerStep)
        stepShares.Use(shares, step)
        Array.Clear occupancy
        Array.Clear want

        let share, firstArc, connectors, cells =
            stepShares.Values, streams.FirstArc, streams.Connector, streams.Cell

        for slot in 0 .. present.Length - 1 do
            let here = present[slot]

            if here > 0.0 then
                occupancy[cells[slot]] <- occupancy[cells[slot]] + here

                for arc in firstArc[slot] .. firstArc[slot + 1] - 1 do
                    want[connectors[arc]] <- want[connectors[arc]] + here * share[arc]

        LoadingRule.apply network step occupancy want room offered pass

    /// Moves the vehicles as `Prepare` settled, and returns how many arrived.
    member _.Move() : float =
        let present, after = vehicles, next

        let share, firstArc, connectors, targets =
            stepShares.Values, streams.FirstArc, streams.Connector, streams.Target

        let mutable arrived = 0.0
        Array.Clear after

        for slot in 0 .. present.Length - 1 do
            let here = present[slot]

            if here > dust then
                let mutable staying = 1.0

                for arc in firstArc[slot] .. firstArc[slot + 1] - 1 do
                    let moving = share[arc] * pass[connectors[arc]]
                    let target = targets[arc]
                    staying <- staying - moving

                    if target < 0 then
                        arrived <- arrived + here * moving
                    else
                        after[target] <- after[target] + here * moving

                // Shares that add up to 1 do so only to rounding.
                if staying > 1e-14 then
                    after[slot] <- after[slot] + here * staying

        vehicles <- after
        next <- present
        arrived
