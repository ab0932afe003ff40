namespace Dta.Core.Regions

open Dta.Core

/// The arcs that a region shares with one neighbour. Both sides list them in the same order.
type Border = { Neighbour: int; Exports: int[]; Imports: int[] }

/// One region's part of the network. Slots and arcs are those of Streams, in ascending order.
type Region =
    {
        Cells: int[]
        Slots: int[]
        /// The arcs that leave its slots, exports included.
        Arcs: int[]
        Borders: Border[]
    }

/// A scenario cut into regions, with every arc that a vehicle could take.
type RegionLayout =
    {
        Scenario: Scenario
        Streams: Streams
        /// By arc: the slot that it leaves.
        Tail: int[]
        /// By cell.
        RegionOf: int[]
        Regions: Region[]
        /// The size of one destination's usual flow, in vehicles per step. Step sizes and tolerances follow it, so
        /// that they suit a lane in seconds as well as a motorway in minutes.
        UsualFlow: float
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RegionLayout =
    let private allStreams (scenario: Scenario) =
        let everyMove =
            [|
                for destination in 0 .. scenario.DestinationCount - 1 do
                    for connector in 0 .. scenario.Network.ConnectorCount - 1 do
                        if Scenario.reaches scenario destination scenario.Network.To[connector] then
                            { Connector = connector; Destination = destination; Value = 0.0 }
            |]

        fst (Streams.ofShares scenario [| everyMove |])

    /// The numbers 0 .. count - 1 by region; a region of -1 leaves one out.
    let private group (regions: int) (count: int) (regionOf: int -> int) =
        let groups = Array.init regions (fun _ -> ResizeArray())

        for item in 0 .. count - 1 do
            if regionOf item >= 0 then
                groups[regionOf item].Add item

        groups |> Array.map _.ToArray()

    /// The flow of its own destination that a vehicle usually travels in, were everyone on the quickest route.
    let private usualDemand (scenario: Scenario) =
        let network = scenario.Network

        let flowsOf (destination, rows: Departures[]) =
            let flows = Array.zeroCreate<float> network.ConnectorCount

            for origin, own in rows |> Array.groupBy _.Origin do
                let steps = (own |> Array.maxBy _.End).End - (own |> Array.minBy _.Start).Start
                let rate = Array.sumBy (fun (row: Departures) -> row.Vehicles) own / float steps

                for connector in QuickestWays.route network scenario.Ways[destination] origin do
                    flows[connector] <- flows[connector] + rate

            Array.sumBy (fun flow -> flow * flow) flows, Array.sum flows

        let sums =
            scenario.Departures
            |> Array.filter (fun row -> row.Vehicles > 0.0)
            |> Array.groupBy _.Destination
            |> Array.map flowsOf

        if sums.Length = 0 then infinity else Array.sumBy fst sums / Array.sumBy snd sums

    /// Step sizes divide by the usual flow, in single precision.
    [<Literal>]
    let private LeastUsualFlow = 1e-9

    let private usualFlow (scenario: Scenario) =
        let limits =
            scenario.Network.MaxFlow
            |> Array.filter (fun flow -> flow > 0.0 && flow < infinity)
            |> Array.sort

        let usual =
            min (usualDemand scenario) (if limits.Length = 0 then infinity else limits[limits.Length / 2])

        if usual < infinity then max LeastUsualFlow usual else 1.0

    /// `regionOf` is by cell, and uses every number from 0 to its largest.
    let create (scenario: Scenario) (regionOf: int[]) : RegionLayout =
        let network, streams = scenario.Network, allStreams scenario
        let tail = Array.zeroCreate streams.Connector.Length

        for slot in 0 .. streams.Cell.Length - 1 do
            System.Array.Fill(tail, slot, streams.FirstArc[slot], streams.FirstArc[slot + 1] - streams.FirstArc[slot])

        let sender arc =
            regionOf[network.From[streams.Connector[arc]]]

        let receiver arc =
            regionOf[network.To[streams.Connector[arc]]]

        let group = group (Array.max regionOf + 1)
        let slots = group streams.Cell.Length (fun slot -> regionOf[streams.Cell[slot]])
        let arcs = group tail.Length sender

        let imports =
            group tail.Length (fun arc -> if sender arc <> receiver arc then receiver arc else -1)

        let region index cells =
            let exports = arcs[index] |> Array.filter (fun arc -> receiver arc <> index)

            let border neighbour =
                {
                    Neighbour = neighbour
                    Exports = exports |> Array.filter (fun arc -> receiver arc = neighbour)
                    Imports = imports[index] |> Array.filter (fun arc -> sender arc = neighbour)
                }

            let neighbours =
                Array.append (Array.map receiver exports) (Array.map sender imports[index])

            {
                Cells = cells
                Slots = slots[index]
                Arcs = arcs[index]
                Borders = neighbours |> Array.distinct |> Array.sort |> Array.map border
            }

        {
            Scenario = scenario
            Streams = streams
            Tail = tail
            RegionOf = regionOf
            Regions = group network.CellCount (Array.get regionOf) |> Array.mapi region
            UsualFlow = usualFlow scenario
        }

    let inline fromCell (layout: RegionLayout) (arc: int) : int =
        layout.Scenario.Network.From[layout.Streams.Connector[arc]]

    let inline toCell (layout: RegionLayout) (arc: int) : int =
        layout.Scenario.Network.To[layout.Streams.Connector[arc]]

    /// Whether a slot's vehicles have more than one way on.
    let inline hasChoice (streams: Streams) (slot: int) : bool =
        streams.FirstArc[slot + 1] - streams.FirstArc[slot] > 1

    /// Shares by arc as a step of a table, in double precision, for the slots that are `wanted`.
    let moves (layout: RegionLayout) (wanted: System.Func<int, bool>) (shares: float32[]) : Move[] =
        let streams = layout.Streams

        [|
            for slot in 0 .. streams.Cell.Length - 1 do
                if wanted.Invoke slot then
                    let first, last = streams.FirstArc[slot], streams.FirstArc[slot + 1] - 1
                    let total = Array.sumBy float shares[first..last]

                    for arc in first..last do
                        if shares[arc] > 0f then
                            {
                                Connector = streams.Connector[arc]
                                Destination = streams.Destination[slot]
                                Value = float shares[arc] / total
                            }
        |]
