using System.Buffers.Binary;
using System.IO.Compression;
using Google.Protobuf;
using OsmSharp;
using OsmSharp.Streams;

namespace Dta.Import;

/// <summary>Reads .osm.pbf with OsmSharp, once its blocks are known to be whole and of a sane size.</summary>
internal static class OsmPbf
{
    /// <summary>The same roads and buildings as XML would take ten times as much.</summary>
    public const long MostBytes = 512L << 20;

    /// <summary>The format's own limits.</summary>
    private const int MostHeaderBytes = 64 << 10, MostBlockBytes = 32 << 20;

    /// <summary>Maps pack to a tenth at best. A block becomes objects at once, of 100 times its size.</summary>
    private const int MostPacking = 50, SmallBlockBytes = 1 << 20;

    public static bool Recognizes(ReadOnlySpan<byte> head) => head.Length > 6 && head[6..].StartsWith("OSMHeader"u8);

    /// <summary>Gives a pass over the nodes, for true, or over the ways and relations.</summary>
    public static Func<bool, IEnumerable<OsmGeo>> Open(string path)
    {
        CheckBlocks(path);
        return nodes => Elements(path, nodes);
    }

    private static IEnumerable<OsmGeo> Elements(string path, bool nodes)
    {
        using var stream = File.OpenRead(path);
        using var source = new PBFOsmStreamSource(stream);
        while (source.MoveNext(ignoreNodes: !nodes, ignoreWays: nodes, ignoreRelations: nodes))
        {
            yield return source.Current();
        }
    }

    private static void CheckBlocks(string path)
    {
        using var stream = File.OpenRead(path);
        byte[] Take(long count, int most)
        {
            var bytes = count >= 0 && count <= most && count <= stream.Length - stream.Position
                ? new byte[count]
                : throw new InvalidDataException($"The block at byte {stream.Position:N0} is cut short or too long.");
            stream.ReadExactly(bytes);
            return bytes;
        }

        var scratch = new byte[1 << 16];
        for (long total = 0; stream.Position < stream.Length;)
        {
            var header = Fields(Take(BinaryPrimitives.ReadInt32BigEndian(Take(4, 4)), MostHeaderBytes));
            var blob = Fields(Take(header.GetValueOrDefault(3) as long? ?? -1, MostBlockBytes));
            total += (blob.GetValueOrDefault(1), blob.GetValueOrDefault(3)) switch
            {
                (ByteString raw, null) => raw.Length,
                (null, ByteString packed) => UnpackedLength(path, packed, scratch),
                _ => throw new InvalidDataException("A block is packed with something other than zlib."),
            };
            if (total > MostBytes || stream.Length > MostBytes)
            {
                throw OsmExtract.TooLarge(path, $"{MostBytes >> 20} MB when unpacked");
            }
        }
    }

    private static long UnpackedLength(string path, ByteString packed, byte[] scratch)
    {
        var most = Math.Clamp((long)packed.Length * MostPacking, SmallBlockBytes, MostBlockBytes);
        using var bytes = new ZLibStream(new MemoryStream(packed.ToByteArray()), CompressionMode.Decompress);
        long length = 0;
        for (int count; (count = bytes.Read(scratch)) > 0;)
        {
            if ((length += count) > most)
            {
                throw new InputException(
                    path,
                    $"A block unpacks past the limit of {MostBlockBytes >> 20} MB, or of {MostPacking} times its size.",
                    "Write the file again, as with osmium cat.");
            }
        }

        return length;
    }

    /// <summary>The numbers and byte strings of a protocol buffer, by field.</summary>
    private static Dictionary<int, object> Fields(byte[] message)
    {
        var fields = new Dictionary<int, object>();
        using var input = new CodedInputStream(message);
        for (uint tag; (tag = input.ReadTag()) != 0;)
        {
            fields[WireFormat.GetTagFieldNumber(tag)] =
                WireFormat.GetTagWireType(tag) == WireFormat.WireType.Varint ? input.ReadInt64() : input.ReadBytes();
        }

        return fields;
    }
}
