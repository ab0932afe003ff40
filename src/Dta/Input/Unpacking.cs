using System.IO.Compression;

namespace Dta;

/// <summary>Opens compressed files, whose size says nothing about what they unpack to.</summary>
internal static class Unpacking
{
    /// <summary>A spreadsheet's cell has at most 32,767 letters, and a map's tag 255.</summary>
    private const int MostTagBytes = 1 << 20;

    /// <summary>A file's bytes, unpacked if it is gzip.</summary>
    public static Stream Open(string path)
    {
        var file = File.OpenRead(path);
        var isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        return isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    public static byte[] Head(string path, int bytes, bool unpack)
    {
        using var stream = unpack ? Open(path) : File.OpenRead(path);
        var head = new byte[bytes];
        return head[..stream.ReadAtLeast(head, bytes, throwOnEndOfStream: false)];
    }

    /// <summary>
    /// Refuses an archive by the sizes that it declares. They can be trusted, since an entry's stream ends there.
    /// </summary>
    public static void RefuseAbove(string name, IEnumerable<ZipArchiveEntry> entries, long mostBytes)
    {
        if (entries.Sum(entry => (double)(ulong)entry.Length) > mostBytes)
        {
            throw TooLarge(name, mostBytes);
        }
    }

    /// <summary>Passes over XML before it is parsed, since a parser holds a whole tag or text in memory.</summary>
    public static void CheckXml(string name, Stream xml, long mostBytes)
    {
        var chunk = new byte[MostTagBytes];
        long total = 0;
        for (int count; (count = xml.ReadAtLeast(chunk, chunk.Length, throwOnEndOfStream: false)) > 0;)
        {
            if (total == 0 && chunk.AsSpan(0, count).IndexOf("<!DOCTYPE"u8) >= 0)
            {
                throw new InputException(
                    name, "It has a DOCTYPE, which could make a reader open other files.", "Save it without one.");
            }

            if ((total += count) > mostBytes)
            {
                throw TooLarge(name, mostBytes);
            }

            if (count == chunk.Length && !chunk.AsSpan().Contains((byte)'<'))
            {
                throw new InputException(
                    name,
                    $"It unpacks to a tag or text that is longer than the limit of {MostTagBytes >> 20} MB.",
                    "Check that it is the right file.");
            }
        }
    }

    public static InputException TooLarge(string name, long mostBytes) => new(
        name,
        $"It unpacks to more than the limit of {mostBytes >> 20:N0} MB.",
        "Check that it is the right file, or cut it down.");

    /// <summary>Whether an error in a format's library is the file's fault. They throw all kinds at damage.</summary>
    public static bool IsDamage(Exception error) => error is not (InputException or OperationCanceledException);
}
