/// A method's state as bytes. Arrays of plain values are copied as they lie in memory, since a state can hold hundreds
/// of megabytes of them.
module internal Dta.Core.Packing

open System
open System.IO
open System.Runtime.InteropServices

let pack (write: BinaryWriter -> unit) : byte[] =
    use stream = new MemoryStream()
    use writer = new BinaryWriter(stream)
    write writer
    stream.ToArray()

let unpack (bytes: byte[]) (read: BinaryReader -> 'Value) : 'Value =
    use reader = new BinaryReader(new MemoryStream(bytes, false))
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
