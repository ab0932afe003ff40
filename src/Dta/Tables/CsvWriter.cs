using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Dta.Tables;

/// <summary>Who reads a table, which decides how text is written.</summary>
internal enum CsvAudience
{
    /// <summary>Text is written exactly, so that ids can be looked up again.</summary>
    Programs,

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe before it.</summary>
    People,
}

/// <summary>Writes UTF-8 CSV with commas, line feeds and numbers that read back exactly, in any locale.</summary>
internal sealed class CsvWriter : IDisposable
{
    private const int MostNumberBytes = 32;
    private const int RecentBits = 14;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly Stream stream;
    private readonly CsvAudience audience;
    private readonly bool ownsStream;
    private Spelling[]? recent;
    private byte[] buffer = new byte[1 << 16];
    private int used;
    private bool inRow;

    /// <summary>Writes to a stream that stays open. Without columns there is no header.</summary>
    public CsvWriter(Stream stream, CsvAudience audience, params string[] columns)
        : this(stream, audience, columns, ownsStream: false)
    {
    }

    private CsvWriter(Stream stream, CsvAudience audience, string[] columns, bool ownsStream)
    {
        (this.stream, this.audience, this.ownsStream) = (stream, audience, ownsStream);
        foreach (var column in columns)
        {
            Text(column);
        }

        if (columns.Length > 0)
        {
            EndRow();
        }
    }

    public static CsvWriter Create(string path, CsvAudience audience, params string[] columns) =>
        new(new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 0), audience, columns, true);

    public CsvWriter Text(string? text) => Encoded(Encode(text));

    /// <summary>The bytes of a text field, for ids that are written millions of times.</summary>
    public byte[] Encode(string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return [];
        }

        if (audience == CsvAudience.People
            && (text[0] is '\t' or '\r' || text.TrimStart() is ['=' or '+' or '-' or '@', ..]))
        {
            text = "'" + text;
        }

        var quoted = text.AsSpan().ContainsAny(NeedQuotes) || !IsFirm(text[0]) || !IsFirm(text[^1]);
        return Encoding.UTF8.GetBytes(quoted ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);
    }

    public CsvWriter Encoded(ReadOnlySpan<byte> field)
    {
        field.CopyTo(StartField(field.Length));
        used += field.Length;
        return this;
    }

    /// <summary>Four fields at once, for the rows that there are millions of.</summary>
    public CsvWriter Encoded(byte[] first, byte[] second, byte[] third, byte[] fourth)
    {
        var length = first.Length + second.Length + third.Length + fourth.Length + 3;
        var rest = StartField(length);
        first.CopyTo(rest);
        Follow(Follow(Follow(rest[first.Length..], second), third), fourth);
        used += length;
        return this;

        static Span<byte> Follow(Span<byte> text, byte[] field)
        {
            text[0] = (byte)',';
            field.CopyTo(text[1..]);
            return text[(field.Length + 1)..];
        }
    }

    public CsvWriter Number(long value) => Formatted(value, default);

    /// <summary>The shortest text that reads back as the same number; blank if it is not finite.</summary>
    public CsvWriter Number(double value)
    {
        if (!double.IsFinite(value))
        {
            return Blank();
        }

        if (value == 0)
        {
            return Encoded("0"u8);
        }

        // Finding the shortest digits is most of the cost of flows.csv, and free-flowing traffic repeats its values.
        recent ??= new Spelling[1 << RecentBits];
        ref var known = ref recent[(BitConverter.DoubleToUInt64Bits(value) * 0x9E3779B97F4A7C15) >> (64 - RecentBits)];
        if (known.Value != value)
        {
            known.Value = value;
            value.TryFormat(known.Digits, out known.Length, default, CultureInfo.InvariantCulture);
        }

        return Encoded(known.Digits[..known.Length]);
    }

    /// <summary>A number rounded for people to read.</summary>
    public CsvWriter Number(double value, int decimals) =>
        DecimalText.Rounded(value, decimals, NextField()) is var length and > 0
            ? Took(length)
            : Number(Math.Round(value, decimals));

    /// <summary>A number rounded so little that a program can go on with it.</summary>
    public CsvWriter Significant(double value) =>
        DecimalText.Significant(value, NextField()) is var length and > 0 ? Took(length) : Number(value);

    /// <summary>Whole cents as currency units, such as 2.75.</summary>
    public CsvWriter Cents(long cents) => Formatted(cents / 100m, "0.00");

    public CsvWriter Flag(bool value) => Encoded(value ? "true"u8 : "false"u8);

    public CsvWriter Blank() => Encoded([]);

    public void EndRow()
    {
        Reserve(1);
        buffer[used++] = (byte)'\n';
        inRow = false;
    }

    public void Flush()
    {
        var length = used;
        used = 0;
        stream.Write(buffer, 0, length);
    }

    public void Dispose()
    {
        try
        {
            Flush();
        }
        finally
        {
            if (ownsStream)
            {
                stream.Dispose();
            }
        }
    }

    // The reader trims anything else from the ends of a field that has no quotes.
    private static bool IsFirm(char letter) =>
        !char.IsWhiteSpace(letter) && !char.IsControl(letter) && letter is not ('\uFEFF' or '\u200B');

    private CsvWriter Formatted<T>(T value, ReadOnlySpan<char> format)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(StartField(MostNumberBytes), out var length, format, CultureInfo.InvariantCulture);
        used += length;
        return this;
    }

    /// <summary>Where the next field's number would go. It counts only once <see cref="Took"/> is called.</summary>
    private Span<byte> NextField()
    {
        Reserve(MostNumberBytes + 1);
        return buffer.AsSpan(inRow ? used + 1 : used);
    }

    private CsvWriter Took(int length)
    {
        StartField(length);
        used += length;
        return this;
    }

    private Span<byte> StartField(int length)
    {
        Reserve(length + 1);
        if (inRow)
        {
            buffer[used++] = (byte)',';
        }

        inRow = true;
        return buffer.AsSpan(used);
    }

    private void Reserve(int length)
    {
        if (used + length > buffer.Length)
        {
            Flush();
            buffer = length > buffer.Length ? new byte[length] : buffer;
        }
    }

    private struct Spelling
    {
        public double Value;
        public int Length;
        public DigitBytes Digits;
    }

    [InlineArray(28)]
    private struct DigitBytes
    {
        private byte first;
    }
}
