using System.Buffers;
using System.Runtime.CompilerServices;

namespace Dta.Tables;

/// <summary>
/// Splits delimited text into rows and fields without allocating. CSV libraries want the header first, rows of one
/// width and quotes right after the separator; files saved by people have none of these.
/// </summary>
internal sealed class RowScanner(TextReader reader, char separator, bool quotes = true) : IDisposable
{
    /// <summary>The longest row, in characters. A zone's outline in WKT is the longest real field.</summary>
    public const int MostRowLength = 1 << 24;

    private static readonly (string, string) UnclosedQuote =
        ("A quotation mark opens here and never closes.", "Close it, or remove it.");

    private static readonly (string, string) LongRow = (
        $"The row is longer than the limit of {MostRowLength >> 20} million characters.",
        "Check for a quotation mark that never closes, and that the file is a table.");

    private readonly SearchValues<char> fieldEnds = SearchValues.Create([separator, '\r', '\n']);
    private char[] buffer = new char[1 << 14];
    private Field[] fields = new Field[32];
    private int position;
    private int filled;
    private bool drained;

    /// <summary>The current row as a spreadsheet numbers it, from 1.</summary>
    public long Row { get; private set; }

    public int Count { get; private set; }

    /// <summary>Why scanning ended before the end of the text.</summary>
    public (string Problem, string Remedy)? Failure { get; private set; }

    /// <summary>A field, trimmed unless it was quoted; empty past the end of the row.</summary>
    public ReadOnlySpan<char> this[int index] =>
        (uint)index < (uint)Count ? buffer.AsSpan(fields[index].Start, fields[index].Length) : [];

    public bool Next()
    {
        while (Failure is null && !(drained && position == filled))
        {
            if (Split() is var end and >= 0)
            {
                position = end;
                Row++;
                Unescape();
                return true;
            }

            if (Failure is null)
            {
                Refill();
            }
        }

        return false;
    }

    public void Dispose() => reader.Dispose();

    /// <summary>
    /// Finds the fields of the row at <see cref="position"/>; returns its end, or -1 if more text is needed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Split()
    {
        var text = buffer.AsSpan(0, filled);
        Count = 0;
        for (var at = position; ; at++)
        {
            while (at < text.Length && IsPadding(text[at]))
            {
                at++;
            }

            var start = at;
            var close = -1;
            if (quotes && at < text.Length && text[at] == '"' && (at = close = ClosingQuote(text, at + 1)) < 0)
            {
                return -1;
            }

            var length = text[at..].IndexOfAny(fieldEnds);
            if (length < 0 && !drained)
            {
                return -1;
            }

            at = length < 0 ? text.Length : at + length;
            var stop = at;
            while (stop > start && IsPadding(text[stop - 1]))
            {
                stop--;
            }

            // Text after the closing quote means that the quotes were part of the value, as in: "Old" Main Street.
            // Across lines, it means that a stray quote has swallowed rows.
            var isQuoted = close == stop - 1 && close > start;
            if (!isQuoted && close > start && text[start..close].ContainsAny('\r', '\n'))
            {
                Fail(UnclosedQuote);
                return -1;
            }

            Add(isQuoted ? new Field(start + 1, close - start - 1, true) : new Field(start, stop - start, false));
            if (at == text.Length || text[at] is '\r' or '\n')
            {
                return RowEnd(text, at);
            }
        }
    }

    private int RowEnd(ReadOnlySpan<char> text, int at) => text[at..] switch
    {
        [] => at,
        ['\r'] when !drained => -1,
        ['\r', '\n', ..] => at + 2,
        _ => at + 1,
    };

    private static int ClosingQuote(ReadOnlySpan<char> text, int at)
    {
        for (int next; (next = text[at..].IndexOf('"')) >= 0; at += 2)
        {
            at += next;
            if (at + 1 == text.Length || text[at + 1] != '"')
            {
                return at;
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPadding(char letter) =>
        letter is <= ' ' or >= '\u00A0' && letter != separator && letter is not ('\r' or '\n')
        && (char.IsWhiteSpace(letter) || letter is '\0' or '\u001A' or '\uFEFF' or '\u200B');

    private void Add(Field field)
    {
        if (Count == fields.Length)
        {
            Array.Resize(ref fields, Count * 2);
        }

        fields[Count++] = field;
    }

    private void Unescape()
    {
        foreach (ref var field in fields.AsSpan(0, Count))
        {
            if (field.Quoted && buffer.AsSpan(field.Start, field.Length) is var text && text.Contains('"'))
            {
                var length = 0;
                for (var at = 0; at < text.Length; at += text[at] == '"' ? 2 : 1)
                {
                    text[length++] = text[at];
                }

                field = field with { Length = length };
            }
        }
    }

    private void Refill()
    {
        var pending = filled - position;
        if (drained || pending >= MostRowLength)
        {
            Fail(drained ? UnclosedQuote : LongRow);
            return;
        }

        var target = pending > buffer.Length / 2 && buffer.Length < MostRowLength
            ? new char[buffer.Length * 2]
            : buffer;
        buffer.AsSpan(position, pending).CopyTo(target);
        (buffer, position) = (target, 0);
        filled = pending + reader.ReadBlock(buffer.AsSpan(pending));
        drained = filled < buffer.Length;
    }

    private void Fail((string Problem, string Remedy) failure) => (Row, Failure) = (Row + 1, failure);

    private readonly record struct Field(int Start, int Length, bool Quoted);
}
