/// Automatic regions: compact sets of cells of similar size, cut along roads rather than through junctions.
module Dta.Core.Regions.Partition

open System.Collections.Generic
open Dta.Core

/// About one signalised intersection with its approaches.
[<Literal>]
let UsualSize = 32

/// Groups the cells that meet at a junction. Where links are one cell long junctions touch, hence the size limit.
let private junctions (network: Network) (free: int[]) (largest: int) =
    let clusterOf = Array.create network.CellCount -1
    let clusters = Array.init network.CellCount (fun _ -> List<int>())

    for cell in free do
        clusterOf[cell] <- cell
        clusters[cell].Add cell

    for connector in 0 .. network.ConnectorCount - 1 do
        let from, into = network.From[connector], network.To[connector]
        let kept, merged = clusterOf[from], clusterOf[into]
        let plain = network.Leaving[from].Length = 1 && network.Entering[into].Length = 1

        if not plain && kept >= 0 && merged >= 0 && kept <> merged then
            if clusters[kept].Count + clusters[merged].Count <= largest then
                clusters[merged].ForEach(fun cell -> clusterOf[cell] <- kept)
                clusters[kept].AddRange clusters[merged]
                clusters[merged].Clear()

    clusters
    |> Array.filter (fun cluster -> cluster.Count > 0)
    |> Array.map _.ToArray()

/// Hops from `start` among `cells`, in either direction. Pieces that do not touch it follow on, one after another.
let private hops (network: Network) (cells: int[]) (start: int) =
    let distance = Dictionary<int, int>(cells.Length)
    cells |> Array.iter (fun cell -> distance[cell] <- -1)
    let queue = Queue<int>()
    let mutable furthest = -1

    let visit cell length =
        if distance.GetValueOrDefault(cell, 0) < 0 then
            distance[cell] <- length
            queue.Enqueue cell

    for seed in Array.append [| start |] cells do
        visit seed (furthest + 1)

        while queue.Count > 0 do
            let cell = queue.Dequeue()
            furthest <- distance[cell]

            for connector in network.Leaving[cell] do
                visit network.To[connector] (furthest + 1)

            for connector in network.Entering[cell] do
                visit network.From[connector] (furthest + 1)

    distance

/// Recursive bisection across the line between two cells that lie far apart.
// Each call halves `parts`, so the depth is its logarithm.
// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private bisect (network: Network) (parts: int) (clusters: int[][]) : int[] list =
    let cells = Array.concat clusters

    if parts <= 1 || clusters.Length = 1 then
        [ cells ]
    else
        let furthest (distance: Dictionary<int, int>) =
            cells |> Array.maxBy (fun cell -> distance[cell])

        let near = hops network cells (furthest (hops network cells cells[0]))
        let far = hops network cells (furthest near)

        let position (cluster: int[]) =
            cluster |> Array.averageBy (fun cell -> float (near[cell] - far[cell])), near[cluster[0]], cluster[0]

        let ordered = Array.sortBy position clusters
        let sizes = ordered |> Array.scan (fun total cluster -> total + cluster.Length) 0
        let wanted = int (int64 cells.Length * int64 (parts / 2) / int64 parts)

        let cut =
            [| 1 .. ordered.Length - 1 |]
            |> Array.minBy (fun count -> abs (sizes[count] - wanted))

        bisect network (parts / 2) ordered[.. cut - 1]
        @ bisect network (parts - parts / 2) ordered[cut..]

/// By cell: its region. Cells with one in `named` keep it; those with -1 get new numbers, about `size` cells to each.
let complete (network: Network) (size: int) (named: int[]) : int[] =
    let free = [| 0 .. named.Length - 1 |] |> Array.filter (fun cell -> named[cell] < 0)
    let regionOf = Array.copy named

    if free.Length > 0 then
        let first = Array.max named + 1

        junctions network free (size / 2)
        |> bisect network ((free.Length + size / 2) / size)
        |> List.iteri (fun index cells -> cells |> Array.iter (fun cell -> regionOf[cell] <- first + index))

    regionOf
