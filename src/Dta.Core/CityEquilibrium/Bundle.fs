namespace Dta.Core.ShareEquilibrium

open System.Collections.Generic
open System.Runtime.Intrinsics
open Dta.Core

/// One number for each destination of a bundle.
type PerDestination = Vector256<float32>

/// For each destination of a bundle, the position of an exit among those of its fork.
type ExitChoice = Vector128<int16>

/// Vehicles that first stand in a cell.
[<Struct>]
type Appearance = { Origin: int; Vehicles: PerDestination }

/// Up to eight destinations that are worked on as one vector. They lie near each other, so that their traffic uses
/// much the same cells and the rest can be skipped.
type Bundle =
    {
        Destinations: int[]
        /// By step 0 .. T. Steps with the same departures share an array.
        Appearances: Appearance[][]
        /// By fork: the free-flow quickest way on.
        Quickest: ExitChoice[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Bundle =
    [<Literal>]
    let Width = 8

    /// The time from a cell that does not lead to the destination. It stays huge after any discount for waiting.
    [<Literal>]
    let Never = 1e30f

    /// Each bundle starts from the most remote destination that is left, so that none is stranded at the end.
    let private neighbours (scenario: Scenario) =
        let network = scenario.Network

        let distance (one: int) (other: int) =
            let moves = scenario.Ways[one].Moves

            network.Entering[scenario.Sinks[other]]
            |> Array.fold (fun least connector -> min least (uint moves[network.From[connector]])) (uint -1)

        let bundle (left: int[]) =
            if left.Length = 0 then
                None
            else
                let seed = left |> Array.maxBy (distance (Array.last left))
                let byDistance = left |> Array.sortBy (fun other -> distance seed other, other)
                Some(Array.splitAt (min Width left.Length) byDistance)

        Array.unfold bundle (Array.init scenario.DestinationCount id)

    let private appearances (steps: int) (rows: (int * Departures)[]) =
        let starting = rows |> Array.groupBy (fun (_, row) -> row.Start + 1) |> dict
        let endings = HashSet(rows |> Seq.map (fun (_, row) -> row.End + 1))
        let current = List<int * Departures>()

        let summed () =
            let byOrigin = SortedDictionary<int, PerDestination>()

            for position, row in current do
                let one = Vector256.WithElement(PerDestination.Zero, position, float32 row.Rate)
                byOrigin[row.Origin] <- byOrigin.GetValueOrDefault row.Origin + one

            [| for entry in byOrigin -> { Origin = entry.Key; Vehicles = entry.Value } |]

        let at (before: Appearance[]) (step: int) =
            if starting.ContainsKey step || endings.Contains step then
                current.RemoveAll(fun (_, row) -> row.End < step) |> ignore

                if starting.ContainsKey step then
                    current.AddRange starting[step]

                summed ()
            else
                before

        Array.init (steps + 1) id |> Array.scan at [||] |> Array.tail

    let private quickest (scenario: Scenario) (forks: Forks) (destinations: int[]) =
        let positions = Array.zeroCreate<int16> Width

        forks.Cell
        |> Array.map (fun cell ->
            for position in 0 .. destinations.Length - 1 do
                let next = scenario.Ways[destinations[position]].Next[cell]
                positions[position] <- int16 (max 0 (System.Array.IndexOf(scenario.Network.Leaving[cell], next)))

            Vector128.Create<int16> positions)

    let all (threads: int) (scenario: Scenario) (forks: Forks) : Bundle[] =
        let groups = neighbours scenario
        let rowsOf = Array.init scenario.DestinationCount (fun _ -> List<Departures>())

        for row in scenario.Departures do
            if row.Rate > 0.0 && row.End > row.Start then
                rowsOf[row.Destination].Add row

        Workers.init threads groups.Length (fun index ->
            let rows =
                [|
                    for position, destination in Array.indexed groups[index] do
                        for row in rowsOf[destination] -> position, row
                |]

            {
                Destinations = groups[index]
                Appearances = appearances scenario.Steps rows
                Quickest = quickest scenario forks groups[index]
            })

    /// Fills `times` by cell with the free-flow steps to each destination.
    let freeFlowTimes (scenario: Scenario) (bundle: Bundle) (times: PerDestination[]) : unit =
        let flat =
            System.Runtime.InteropServices.MemoryMarshal.Cast<PerDestination, float32>(System.Span times)

        flat.Fill Never

        for position in 0 .. bundle.Destinations.Length - 1 do
            let moves = scenario.Ways[bundle.Destinations[position]].Moves

            for cell in 0 .. moves.Length - 1 do
                if moves[cell] >= 0 then
                    flat[cell * Width + position] <- float32 moves[cell]

    let inline widen (choice: ExitChoice) : Vector256<int> =
        Vector256.WidenLower(Vector128.ToVector256Unsafe<int16> choice)

    let inline narrow (exits: Vector256<int>) : ExitChoice =
        Vector128.Narrow(Vector256.GetLower<int> exits, Vector256.GetUpper<int> exits)

    /// All bits set for the destinations whose choice is this exit.
    let inline takes (exits: Vector256<int>) (position: int) : PerDestination =
        Vector256.AsSingle<int>(Vector256.Equals<int>(exits, Vector256.Create<int> position))

    /// All bits set for the destinations that have a bit in the byte.
    let inline among (destinations: byte) : PerDestination =
        let bits = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128)
        let chosen = Vector256.BitwiseAnd(Vector256.Create<int>(int destinations), bits)
        Vector256.AsSingle<int>(Vector256.Equals<int>(chosen, bits))
