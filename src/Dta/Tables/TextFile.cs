using System.Text;

namespace Dta.Tables;

/// <summary>
/// A user's text, from disk or memory, that can be read more than once whatever its encoding. A workbook's sheets are
/// such texts too.
/// </summary>
internal sealed partial class TextFile
{
    /// <summary>The limit for inputs that are held in memory once read.</summary>
    public const long MostBytes = 1L << 30;

    /// <summary>The limit for the streamed tables of a result folder.</summary>
    public const long MostResultBytes = 64L << 30;

    private const int BufferBytes = 1 << 15;

    private readonly Func<TextReader> open;

    private TextFile(string name, Func<TextReader> open, DetectedEncoding? encoding)
    {
        Name = name;
        this.open = open;
        Encoding = encoding;
    }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    /// <summary>How the bytes are decoded; null for text that was never bytes.</summary>
    public DetectedEncoding? Encoding { get; }

    public static TextFile FromText(string name, string text) =>
        new(name, () => new StringReader(text.TrimStart('\uFEFF')), null);

    public static TextFile FromBytes(string name, byte[] bytes, Encoding? encoding = null) =>
        FromStream(name, () => new MemoryStream(bytes, writable: false), encoding);

    public static TextFile FromPath(string path, long mostBytes = MostBytes, Encoding? encoding = null)
    {
        if (PartOfFile.Split(path) is (var book, { } sheet))
        {
            return FromPath(book, mostBytes, encoding).Sheet(sheet);
        }

        if (Directory.Exists(path))
        {
            throw new InputException(path, "This is a folder.", "Name a file.");
        }

        try
        {
            using var stream = File.OpenRead(path);
            if (stream.CanSeek && stream.Length > 0)
            {
                RefuseAbove(path, stream.Length, mostBytes);
                return FromStream(path, () => File.OpenRead(path), encoding);
            }

            return FromBytes(path, Drain(path, stream, Math.Min(mostBytes, MostBytes)), encoding);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, "There is no such file.", "Check the path.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                path, $"The file cannot be read: {error.Message}",
                "Close programs that hold it, and check its permissions.");
        }
    }

    public TextReader Open() => open();

    public string ReadAll()
    {
        using var reader = open();
        return reader.ReadToEnd();
    }

    private static TextFile FromStream(string name, Func<Stream> bytes, Encoding? stated)
    {
        using var stream = bytes();
        if (Workbook.Recognizes(stream))
        {
            return FromSheets(name, Workbook.Read(name, stream));
        }

        var detected = EncodingDetector.Detect(name, stream, stated);
        return new TextFile(name, () => new StreamReader(bytes(), detected.Encoding, false, BufferBytes), detected);
    }

    // A pipe has no length and can be read only once.
    private static byte[] Drain(string path, Stream stream, long mostBytes)
    {
        using var copy = new MemoryStream();
        var buffer = new byte[BufferBytes];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            RefuseAbove(path, copy.Length + count, mostBytes);
            copy.Write(buffer, 0, count);
        }

        return copy.ToArray();
    }

    private static void RefuseAbove(string path, long bytes, long mostBytes)
    {
        if (bytes > mostBytes)
        {
            var limit = mostBytes >= 1 << 30 ? $"{mostBytes >> 30} GB" : $"{mostBytes >> 20} MB";
            throw new InputException(
                path, $"The file is larger than the limit of {limit}.",
                "Check that it is the right file, or cut it down.");
        }
    }
}
