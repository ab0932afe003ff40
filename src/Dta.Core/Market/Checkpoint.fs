/// A search's state as bytes. It holds allocations only: their equilibria are worked out again on resuming.
module Dta.Core.Market.Checkpoint

open System
open System.IO
open System.Security.Cryptography
open Dta.Core

[<Literal>]
let private Format = "dta-checkpoint/1"

[<Literal>]
let private SealLength = 32

/// A hash of the content and of all that the search depends on, so that neither can change unnoticed.
let private seal (identity: byte[]) (content: byte[]) = HMACSHA256.HashData(identity, content)

/// `identity` stands for the scenario, the bids and the settings.
let save (identity: byte[]) (state: SearchState) : byte[] =
    use stream = new MemoryStream()
    use writer = new BinaryWriter(stream)
    let allocation (bits: Allocation) = bits |> Array.iter writer.Write
    writer.Write Format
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

    writer.Write(seal identity (stream.ToArray()))
    stream.ToArray()

/// Whether the bytes are whole, of this version, and were saved with this identity.
let belongs (identity: byte[]) (bytes: byte[]) : bool =
    bytes.Length > SealLength + Format.Length
    && Text.Encoding.ASCII.GetString(bytes, 1, Format.Length) = Format
    && seal identity bytes[.. bytes.Length - SealLength - 1] = bytes[bytes.Length - SealLength ..]

/// The bytes must belong to the round.
let restore (context: IRunContext) (round: Round) (bytes: byte[]) : SearchState =
    use reader = new BinaryReader(new MemoryStream(bytes))

    let allocation () =
        Bits.none round |> Array.map (fun _ -> reader.ReadUInt64())

    reader.ReadString() |> ignore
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
