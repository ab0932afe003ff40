using System.IO.Compression;

namespace Dta;

/// <summary>Opens compressed files, whose size says nothing about what they unpack to.</summary>
internal static class Unpacking
{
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

    public static InputException TooLarge(string name, long mostBytes) => new(
        name,
        $"It unpacks to more than the limit of {mostBytes >> 20:N0} MB.",
        "Check that it is the right file, or cut it down.");

    /// <summary>Whether an error in a format's library is the file's fault. They throw all kinds at damage.</summary>
    public static bool IsDamage(Exception error) => error is not (InputException or OperationCanceledException);
}
