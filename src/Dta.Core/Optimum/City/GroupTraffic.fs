namespace Dta.Core.City

open System
open System.Numerics
open System.Runtime.Intrinsics
open Dta.Core
open Dta.Core.City.Backward

/// One group's vehicles, cell by cell, while a plan is loaded. Flows are rounded to multiples of `grain` times a road's
/// capacity, so that small ones take one way at a time, which halves the plan and its files.
type internal GroupTraffic(links: Links, group: DestinationGroup, costed: CostedCorridor, meters: Meters, grain: float)
    =
    /// Fewer vehicles than this are dropped.
    static let dust = 1e-9f
    /// A turn that is less likely than this, against the likeliest, is never taken.
    static let unlikely = 1e-9f
    let network, corridor = links.Network, costed.Corridor
    let ahead = CostsAhead(group, costed, links.Steps)
    /// By cell of a place.
    let vehicles = WideTable corridor.FirstCell[corridor.Places]
    /// By place.
    let entering = WideTable corridor.Places
    /// By turn: the part of the vehicles at its link's end that want it.
    let shares = WideTable corridor.Target.Length
    /// By turn: those vehicles, over all destinations.
    let want = Array.zeroCreate<float32> corridor.Target.Length
    let targetLink = corridor.Target |> Array.map (Array.get corridor.Link)

    /// By cell of a place: the connector to the next, where there is one.
    let onward =
        corridor.Link
        |> Array.collect (fun link ->
            links.Cells[link]
            |> Array.map (fun cell -> Array.tryHead network.Leaving[cell] |> Option.defaultValue 0))

    /// By place: how many rounded lots one vehicle makes.
    let lotsPerVehicle =
        corridor.Link
        |> Array.map (fun link ->
            let capacities =
                Array.append [| link |] links.Next[link]
                |> Array.map (Array.get links.Capacity)
                |> Array.filter (fun flow -> flow > 0.0)

            let typical =
                if capacities.Length = 0 then float group.TypicalRate else Array.min capacities

            float32 (1.0 / (grain * typical)))

    /// Where each destination's rounding turns from down to up. Steps of the golden ratio spread that evenly over time.
    let phases =
        Wide.init (fun each -> float32 ((float each * sqrt 2.0 + float group.Destinations[0] * sqrt 3.0) % 1.0))

    let roundingAt (step: int) (place: int) =
        let shifted =
            phases
            + Wide.all (
                float32 (uint32 step * 0x9E3779B9u + uint32 place * 0x6A09E667u >>> 8)
                / 16777216f
            )

        Wide.smaller (Wide.all 0.999f) (Wide.larger (Wide.all 0.001f) (shifted - Vector512.Floor shifted))

    member private _.ChooseAt(row: byref<Wide>, step: int, place: int, present: Wide) : unit =
        let link, first, last =
            corridor.Link[place], corridor.FirstTurn[place], corridor.FirstTurn[place + 1] - 1

        let share = &shares.Start

        let leaving =
            costed.Crossing[place]
            + costed.Charges[costed.OwnCharges[place] + step].Leave
            + meters.ExitCorrection[link]

        let wait =
            Wide.get &row (corridor.Places + place)
            + Wide.all (costed.Waiting[place] + meters.Priority[link] - leaving)

        let mutable least = wait

        for turn in first..last do
            let cost =
                turnCost &row costed.Charges corridor.Ahead costed.TargetCharges step turn
                + Wide.all meters.EntryCorrection[targetLink[turn]]

            Wide.set &share turn cost
            least <- Wide.smaller least cost

        let mutable moving = Wide.Zero

        for turn in first..last do
            let weight =
                Wide.above (Wide.all unlikely) (Wide.exp2 (least - Wide.get &share turn))

            Wide.set &share turn weight
            moving <- moving + weight

        let whole =
            Wide.larger moving ((moving + Wide.exp2 (least - wait)) / Wide.all meters.Queued[link])
        // Single precision cannot count more lots than this.
        let lots =
            Vector512.Ceiling(
                Wide.smaller (Wide.all 8192f) (Wide.larger Wide.One (present * Wide.all lotsPerVehicle[place]))
            )

        let perWeight, perLot, rounding =
            lots / whole, Wide.One / lots, roundingAt step place

        let mutable weights = Wide.Zero
        let mutable given = Wide.Zero

        for turn in first..last do
            weights <- weights + Wide.get &share turn
            let upTo = Wide.smaller lots (Vector512.Floor(weights * perWeight + rounding))
            Wide.set &share turn ((upTo - given) * perLot)
            want[turn] <- Wide.total (present * Wide.get &share turn)
            given <- upTo

    /// Adds a step's departures, here and to the meters' totals.
    member _.Depart(step: int) : unit =
        for period in group.Demand do
            if period.Start < step && step <= period.End then
                for origin in 0 .. period.Origins.Length - 1 do
                    let link, rates = period.Origins[origin], period.Rates[origin]
                    Wide.add &vehicles.Start corridor.FirstCell[corridor.PlaceOf[link]] rates
                    meters.Occupancy[links.First link] <- meters.Occupancy[links.First link] + float (Wide.total rates)

    member this.Choose(step: int) : unit =
        if corridor.Places > 0 then
            let row = &ahead.Row step
            Array.Clear want

            for place in 0 .. corridor.Places - 1 do
                let present = Wide.get &vehicles.Start (corridor.FirstCell[place + 1] - 1)

                if
                    Wide.anyAbove Wide.Zero present
                    && costed.Charges[costed.OwnCharges[place] + step].Leave < Wide.Never
                then
                    this.ChooseAt(&row, step, place, present)

    /// Adds what was chosen to the meters' totals.
    member _.Announce() : unit =
        let totals, connectors = meters.Want, corridor.Connector

        for turn in 0 .. want.Length - 1 do
            totals[connectors[turn]] <- totals[connectors[turn]] + float want[turn]

    member private _.Released(turn: int, each: int) : float =
        if want[turn] > 0f then
            float ((Wide.get &shares.Start turn).GetElement each)
            * meters.Metered[corridor.Connector[turn]]
        else
            0.0

    /// Lists the shares at one link's end for one destination, unless they all take the quickest way.
    member private this.ListShares(place: int, each: int, moves: ResizeArray<Move>) : unit =
        let first, last, destination =
            corridor.FirstTurn[place], corridor.FirstTurn[place + 1] - 1, group.Destinations[each]

        let quickest =
            links.Scenario.Ways[destination].Next[network.From[corridor.Connector[first]]]

        Moves.listShares moves destination quickest corridor.Connector first last (fun turn ->
            this.Released(turn, each))

    /// Lists the step's shares, once the meters have settled it.
    member this.List(step: int, moves: ResizeArray<Move>) : unit =
        for place in 0 .. corridor.Places - 1 do
            let present = Wide.get &vehicles.Start (corridor.FirstCell[place + 1] - 1)

            let mutable remaining =
                Vector512.ExtractMostSignificantBits(Vector512.GreaterThan(present, Wide.Zero))

            if
                remaining <> 0UL
                && costed.Charges[costed.OwnCharges[place] + step].Leave < Wide.Never
            then
                while remaining <> 0UL do
                    this.ListShares(place, BitOperations.TrailingZeroCount remaining, moves)
                    remaining <- remaining &&& (remaining - 1UL)

    /// Moves the vehicles as the meters settled.
    member _.Advance() : unit =
        let cell = &vehicles.Start
        let into = &entering.Start
        let pass, metered = meters.Pass, meters.Metered

        for place in 0 .. corridor.Places - 1 do
            let last = corridor.FirstCell[place + 1] - 1
            let present = Wide.get &cell last
            let mutable staying = Wide.One

            for turn in corridor.FirstTurn[place] .. corridor.FirstTurn[place + 1] - 1 do
                if want[turn] > 0f then
                    let connector = corridor.Connector[turn]

                    let moving =
                        Wide.get &shares.Start turn
                        * Wide.all (float32 (pass[connector] * metered[connector]))

                    Wide.add &into corridor.Target[turn] (present * moving)
                    staying <- staying - moving

            let mutable remaining =
                present * Wide.above (Wide.all Moves.RoundingRemainder) staying

            for position in last - 1 .. -1 .. corridor.FirstCell[place] do
                let behind, passing = Wide.get &cell position, float32 pass[onward[position]]
                Wide.set &cell (position + 1) (Wide.above (Wide.all dust) (remaining + behind * Wide.all passing))
                remaining <- behind * Wide.all (1f - passing)

            Wide.set &cell corridor.FirstCell[place] remaining

        for place in 0 .. corridor.Places - 1 do
            let first = corridor.FirstCell[place]

            if costed.PerStep[place] > 0f then
                Wide.set &cell first (Wide.above (Wide.all dust) (Wide.get &cell first + Wide.get &into place))

            Wide.set &into place Wide.Zero
