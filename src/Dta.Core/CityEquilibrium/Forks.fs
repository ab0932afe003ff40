namespace Dta.Core.ShareEquilibrium

open Dta.Core

/// The cells at which vehicles choose, in the order of the cells: those with several exits, and sources whose trips
/// queue in order for their first road. Exits are numbered through all forks.
type Forks =
    {
        /// By fork.
        Cell: int[]
        /// By cell: its fork, or -1.
        ForkOf: int[]
        /// By fork, and one more: its exits are FirstExit[fork] .. FirstExit[fork + 1] - 1.
        FirstExit: int[]
        /// By exit.
        Connector: int[]
        /// By exit: the cell that it enters.
        Target: int[]
        /// By fork: the origin queue of its first exit, which those of its other exits follow; or -1.
        FirstQueue: int[]
        /// By origin queue.
        QueueConnector: int[]
        /// By origin queue: the first step at which trips stand in its source, and the step after the last.
        QueueSpan: struct (int * int)[]
        /// The connectors that leave all other cells.
        Straight: int[]
        MostExits: int
    }

    member this.Count: int = this.Cell.Length

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Forks =
    let private departureSpans (scenario: Scenario) =
        let spans =
            Array.create scenario.Network.CellCount (struct (System.Int32.MaxValue, 0))

        for row in scenario.Departures do
            if row.Rate > 0.0 && row.End > row.Start then
                let struct (first, past) = spans[row.Origin]
                spans[row.Origin] <- struct (min first (row.Start + 1), max past (row.End + 1))

        spans

    let create (scenario: Scenario) : Forks =
        let network = scenario.Network
        let spans = departureSpans scenario

        let queues (cell: int) =
            let struct (first, past) = spans[cell]
            network.Role[cell] = CellRole.Source && network.InOrder[cell] && first < past

        let cells =
            Array.init network.CellCount id
            |> Array.filter (fun cell -> network.Leaving[cell].Length > 1 || queues cell)

        let forkOf = Array.create network.CellCount -1
        cells |> Array.iteri (fun fork cell -> forkOf[cell] <- fork)
        let exitsOf (cell: int) = network.Leaving[cell]
        let connectors = Array.collect exitsOf cells
        let queued = cells |> Array.filter queues |> Array.collect exitsOf

        let number (next: int) (cell: int) =
            if queues cell then next, next + (exitsOf cell).Length else -1, next

        {
            Cell = cells
            ForkOf = forkOf
            FirstExit = cells |> Array.scan (fun first cell -> first + (exitsOf cell).Length) 0
            Connector = connectors
            Target = connectors |> Array.map (fun connector -> network.To[connector])
            FirstQueue = Array.mapFold number 0 cells |> fst
            QueueConnector = queued
            QueueSpan = queued |> Array.map (fun connector -> spans[network.From[connector]])
            Straight =
                Array.init network.ConnectorCount id
                |> Array.filter (fun connector -> forkOf[network.From[connector]] < 0)
                |> Array.sortBy (fun connector -> network.From[connector])
            MostExits = cells |> Array.fold (fun most cell -> max most (exitsOf cell).Length) 1
        }
