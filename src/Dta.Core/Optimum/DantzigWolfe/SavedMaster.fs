/// The master's state as bytes.
module Dta.Core.DantzigWolfe.SavedMaster

open System.IO
open Dta.Core

let private writeColumns (writer: BinaryWriter) (columns: Column[]) =
    Packing.writeArray writer (columns |> Array.map _.Pair)
    Packing.writeArray writer (columns |> Array.map _.Group)
    Packing.writeArray writer (columns |> Array.map _.Cost)
    Packing.writeRows writer (columns |> Array.map _.Moves)
    Packing.writeRows writer (columns |> Array.map _.Vehicles)

let private readColumns (reader: BinaryReader) : Column[] =
    let pairs, groups, costs =
        Packing.readArray reader, Packing.readArray reader, Packing.readArray reader

    let moves, vehicles = Packing.readRows reader, Packing.readRows reader

    pairs
    |> Array.mapi (fun j pair ->
        { Pair = pair; Group = groups[j]; Cost = costs[j]; Moves = moves[j]; Vehicles = vehicles[j] })

let toBytes (state: MasterState) : byte[] =
    Packing.pack (fun writer ->
        writeColumns writer (state.Columns |> Array.map _.Column)
        Packing.writeArray writer (state.Columns |> Array.map _.Standing)
        Packing.writeArray writer (state.Columns |> Array.map _.Idle)
        writer.Write state.Iteration
        Packing.writeArray writer state.Rows
        Packing.writeArray writer state.Groups
        writer.Write state.Reach
        writeColumns writer state.BestColumns
        Packing.writeArray writer state.BestWeights
        writer.Write state.Upper
        writer.Write state.Lower
        writer.Write state.Objective
        writer.Write state.LatestBound
        writer.Write state.Pivots
        writer.Write state.Settled)

let ofBytes (bytes: byte[]) : MasterState =
    Packing.unpack bytes (fun reader ->
        let pooled column standing idle =
            { Column = column; Standing = standing; Idle = idle }

        let columns =
            Array.map3 pooled (readColumns reader) (Packing.readArray reader) (Packing.readArray reader)

        {
            Iteration = reader.ReadInt32()
            Columns = columns
            Rows = Packing.readArray reader
            Groups = Packing.readArray reader
            Reach = reader.ReadDouble()
            BestColumns = readColumns reader
            BestWeights = Packing.readArray reader
            Upper = reader.ReadDouble()
            Lower = reader.ReadDouble()
            Objective = reader.ReadDouble()
            LatestBound = reader.ReadDouble()
            Pivots = reader.ReadInt32()
            Settled = reader.ReadBoolean()
        })
