using System.Text;
using System.Text.Unicode;

namespace Dta.Tables;

/// <param name="Encoding">What the file is decoded with.</param>
/// <param name="IsGuess">The file is not Unicode and does not say what it is.</param>
/// <param name="IsDoubtful">Letters outside ASCII are probably wrong, so text that holds any must not be used.</param>
internal sealed record DetectedEncoding(Encoding Encoding, bool IsGuess = false, bool IsDoubtful = false);

/// <summary>Tells a file's encoding from its bytes alone, so that the machine's locale changes nothing.</summary>
internal static class EncodingDetector
{
    private const int ChunkBytes = 1 << 16;

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Bytes that Western text does not use, and that start most Japanese letters.</summary>
    private static ReadOnlySpan<byte> NotWestern => [0x81, 0x82, 0x83, 0x88, 0x8B, 0x8D, 0x8F, 0x90, 0x98, 0x9D];

    /// <summary>
    /// The encoding of a name such as <c>windows-1251</c>, <c>cp932</c> or <c>936</c>; null if unknown.
    /// </summary>
    public static Encoding? Named(string name)
    {
        var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        var provider = CodePagesEncodingProvider.Instance;
        try
        {
            return ushort.TryParse(digits, out var page) && page > 0
                ? provider.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : provider.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static DetectedEncoding Detect(string name, Stream stream, Encoding? stated)
    {
        var chunk = new byte[ChunkBytes];
        var head = chunk.AsSpan(0, stream.ReadAtLeast(chunk, ChunkBytes, throwOnEndOfStream: false));
        if (ForeignFile.OfBinary(head) is { } foreign)
        {
            throw foreign.Refusal(name);
        }

        if (Wide(head) is { } wide)
        {
            return new DetectedEncoding(wide);
        }

        if (head.Count((byte)0) * 2 > head.Length)
        {
            throw new InputException(name, "This is not a text file.", "Export it again as CSV UTF-8.");
        }

        stream.Position = 0;
        var sample = FirstInvalidChunk(stream, chunk);
        return sample.IsEmpty ? new DetectedEncoding(Encoding.UTF8)
            : stated is not null ? new DetectedEncoding(stated)
            : Guess(sample);
    }

    private static Encoding? Wide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static ReadOnlySpan<byte> FirstInvalidChunk(Stream stream, byte[] chunk)
    {
        for (var kept = 0; ;)
        {
            var count = kept + stream.ReadAtLeast(chunk.AsSpan(kept), chunk.Length - kept, throwOnEndOfStream: false);
            var last = count < chunk.Length;

            // The last letter may be cut in two, so it waits for the next chunk.
            var whole = last ? count : count - 1;
            while (!last && whole > count - 4 && (chunk[whole] & 0xC0) == 0x80)
            {
                whole--;
            }

            if (!Utf8.IsValid(chunk.AsSpan(0, whole)))
            {
                return chunk.AsSpan(0, whole);
            }

            if (last)
            {
                return [];
            }

            kept = count - whole;
            chunk.AsSpan(whole, kept).CopyTo(chunk);
        }
    }

    // Western text has accents one or two at a time among plain letters. Other scripts fill whole words with high
    // bytes, and the same bytes spell words in several of their code pages.
    private static DetectedEncoding Guess(ReadOnlySpan<byte> sample)
    {
        int western = 0, foreign = 0;
        for (int start; (start = sample.IndexOfAnyInRange((byte)0x80, (byte)0xFF)) >= 0;)
        {
            sample = sample[start..];
            var length = sample.IndexOfAnyInRange((byte)0, (byte)0x7F) is var end and >= 0 ? end : sample.Length;
            if (!Utf8.IsValid(sample[..length]))
            {
                (length <= 2 && !sample[..length].ContainsAny(NotWestern) ? ref western : ref foreign) += length;
            }

            sample = sample[length..];
        }

        var mixed = Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new WesternFallback());
        return new DetectedEncoding(mixed, IsGuess: true, IsDoubtful: foreign * 4 > western);
    }

    /// <summary>Reads bytes that are not UTF-8 as Windows-1252, which also serves a file that mixes the two.</summary>
    private sealed class WesternFallback : DecoderFallback
    {
        public override int MaxCharCount => 3;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer();

        private sealed class Buffer : DecoderFallbackBuffer
        {
            private string letters = "";
            private int next;

            public override int Remaining => letters.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (letters, next) = (Western.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => next < letters.Length ? letters[next++] : '\0';

            public override bool MovePrevious() => next > 0 && next-- > 0;
        }
    }
}
