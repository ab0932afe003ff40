/// Checkpoints: arrays of plain values as bytes, after a version number.
module internal Dta.Core.Regions.Packing

open System
open System.IO
open System.Runtime.InteropServices

[<Literal>]
let private Version = 1

let pack (write: BinaryWriter -> unit) : byte[] =
    use stream = new MemoryStream()
    use writer = new BinaryWriter(stream)
    writer.Write Version
    write writer
    stream.ToArray()

let unpack (bytes: byte[]) (read: BinaryReader -> 'Value) : 'Value =
    use reader = new BinaryReader(new MemoryStream(bytes, false))

    if reader.ReadInt32() <> Version then
        raise (InvalidDataException "The checkpoint was written by another version.")

    read reader

let writeArray (writer: BinaryWriter) (values: 'Value[]) : unit =
    writer.Write values.Length
    writer.Write(MemoryMarshal.AsBytes(ReadOnlySpan values))

let readArray (reader: BinaryReader) : 'Value[] =
    let values = Array.zeroCreate<'Value>(reader.ReadInt32())
    reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span values))
    values

let writeRows (writer: BinaryWriter) (rows: 'Value[][]) : unit =
    writer.Write rows.Length
    rows |> Array.iter (writeArray writer)

let readRows (reader: BinaryReader) : 'Value[][] =
    Array.init (reader.ReadInt32()) (fun _ -> readArray reader)
