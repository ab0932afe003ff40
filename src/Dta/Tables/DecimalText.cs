using System.Globalization;

namespace Dta.Tables;

/// <summary>Spells numbers with integer arithmetic, which spares the search for the shortest digits.</summary>
internal static class DecimalText
{
    /// <summary>A rounded flow is off by at most 5e-11 of itself, which a replay of a city cannot notice.</summary>
    public const int SignificantDigits = 12;

    /// <summary>The powers of ten that a double holds exactly.</summary>
    private static ReadOnlySpan<double> Powers =>
    [
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    /// <summary>
    /// Writes a number to 11 or 12 significant digits, and returns the length; 0 if it is too large or small for that.
    /// </summary>
    public static int Significant(double value, Span<byte> text)
    {
        // log10(2) is 1233 / 4096, so this is the decimal exponent, or one more.
        var exponent = ((Math.ILogB(value) + 1) * 1233) >> 12;
        var decimals = SignificantDigits - 1 - exponent;
        if (value is not (> 1e-30 and < 1e9))
        {
            return 0;
        }

        var scale = decimals < Powers.Length ? Powers[decimals] : Powers[^1] * Powers[decimals - Powers.Length + 1];
        return Scaled((ulong)(long)((value * scale) + 0.5), decimals, text);
    }

    /// <summary>
    /// Writes a number rounded to some decimals, as the shortest text would be; 0 if it is out of the range for that.
    /// </summary>
    public static int Rounded(double value, int decimals, Span<byte> text)
    {
        var units = Math.Round(value * Powers[decimals]);
        return units is > 0 and < 1e15 ? Scaled((ulong)(long)units, decimals, text) : 0;
    }

    /// <summary>Writes units / 10^decimals, with an exponent where it is below 0.0001.</summary>
    private static int Scaled(ulong units, int decimals, Span<byte> text)
    {
        for (; decimals >= 4 && units % 10_000 == 0; decimals -= 4)
        {
            units /= 10_000;
        }

        for (; decimals > 0 && units % 10 == 0; decimals--)
        {
            units /= 10;
        }

        Span<byte> digits = stackalloc byte[20];
        units.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        var whole = length - decimals;
        if (whole > 0)
        {
            return WithPoint(digits[..length], whole, text);
        }

        if (whole > -4)
        {
            "0.000"u8.CopyTo(text);
            digits[..length].CopyTo(text[(2 - whole)..]);
            return 2 - whole + length;
        }

        var (used, exponent) = (WithPoint(digits[..length], 1, text), 1 - whole);
        "E-"u8.CopyTo(text[used..]);
        (text[used + 2], text[used + 3]) = ((byte)('0' + (exponent / 10)), (byte)('0' + (exponent % 10)));
        return used + 4;
    }

    private static int WithPoint(ReadOnlySpan<byte> digits, int whole, Span<byte> text)
    {
        digits[..whole].CopyTo(text);
        if (whole == digits.Length)
        {
            return whole;
        }

        text[whole] = (byte)'.';
        digits[whole..].CopyTo(text[(whole + 1)..]);
        return digits.Length + 1;
    }
}
