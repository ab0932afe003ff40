/// A search's state as bytes. It holds allocations only: their equilibria are worked out again on resuming.
/// Users keep these bytes from one version to the next, so their layout must not change.
module internal Dta.Core.Market.SavedSearch

open System.IO
open Dta.Core

let save (state: SearchState) : byte[] =
    use stream = new MemoryStream()
    use writer = new BinaryWriter(stream)
    let allocation (bits: Allocation) = bits |> Array.iter writer.Write
    writer.Write state.Generation
    writer.Write state.LastGeneration
    writer.Write state.Hurdle
    writer.Write state.Radius
    state.History |> Array.iter writer.Write
    allocation state.Best.Allocation
    allocation state.Anchor.Allocation
    writer.Write state.Population.Length

    for individual in state.Population do
        allocation individual.Genes
        writer.Write individual.Score

    stream.ToArray()

/// The bytes must belong to the round.
let restore (context: IRunContext) (round: Round) (bytes: byte[]) : SearchState =
    use reader = new BinaryReader(new MemoryStream(bytes))

    let allocation () =
        Bits.none round |> Array.map (fun _ -> reader.ReadUInt64())

    let generation, lastGeneration = reader.ReadInt32(), reader.ReadInt32()
    let hurdle, radius = reader.ReadDouble(), reader.ReadDouble()
    let history = Array.init (generation + 1) (fun _ -> reader.ReadDouble())
    let bestBits, anchorBits = allocation (), allocation ()
    let best = Appraise.allocation context round bestBits

    let anchor =
        if anchorBits = bestBits then best else Appraise.allocation context round anchorBits

    {
        Generation = generation
        LastGeneration = lastGeneration
        Population = Array.init (reader.ReadInt32()) (fun _ -> { Genes = allocation (); Score = reader.ReadDouble() })
        Best = best
        Anchor = anchor
        Evaluator = Searching.evaluatorAround round anchor
        Hurdle = hurdle
        Radius = radius
        History = history
    }
