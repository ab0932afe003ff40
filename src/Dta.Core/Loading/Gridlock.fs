namespace Dta.Core

open System.Collections.Generic

/// A ring of full cells, each waiting for the next.
type GridlockCycle =
    {
        Cells: int[]
        /// The step from which nothing moves in it.
        Since: int
    }

module Gridlock =
    /// With delta < 1 a cell only approaches full, so "no room" and "no flow" mean this part of its capacity.
    [<Literal>]
    let Standstill = 1e-3

    /// The cells of a blocking cycle, or none. `want` is by connector, with red lights not applied.
    let findCycle (network: Network) (occupancy: float[]) (want: float[]) : int[] =
        let stuck =
            Array.init network.CellCount (fun cell ->
                occupancy[cell] > 0.0
                && network.Role[cell] = CellRole.Road
                && network.WaveRatio[cell] * (network.MaxVehicles[cell] - occupancy[cell]) <
                    Standstill * network.MaxFlow[cell])

        let blockedWant connector =
            if stuck[network.To[connector]] then want[connector] else 0.0

        let isHeld cell =
            let leaving = network.Leaving[cell]

            Array.sumBy blockedWant leaving >= (1.0 - Standstill) * occupancy[cell]
            || (Junction.blocks network cell
                && leaving
                   |> Array.exists (fun connector -> blockedWant connector >= Junction.BlockingVehicles))

        // Free each full cell whose vehicles can leave, which may free the cells behind it.
        let doubtful = Stack(seq { 0 .. network.CellCount - 1 })

        while doubtful.Count > 0 do
            let cell = doubtful.Pop()

            if stuck[cell] && not (isHeld cell) then
                stuck[cell] <- false

                network.Entering[cell]
                |> Array.iter (fun connector -> doubtful.Push network.From[connector])

        match Array.tryFindIndex id stuck with
        | None -> [||]
        | Some start ->
            let position = Array.create network.CellCount -1
            let walk = ResizeArray()
            let mutable cell = start

            while position[cell] < 0 do
                position[cell] <- walk.Count
                walk.Add cell
                cell <- network.To[Array.maxBy blockedWant network.Leaving[cell]]

            walk.ToArray()[position[cell] ..]
