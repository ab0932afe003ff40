using System.Globalization;
using System.Text;

namespace Dta.Tables;

/// <summary>
/// Numbers as people and spreadsheets write them: either decimal mark, grouped digits, currency signs.
/// </summary>
internal static class NumberText
{
    private const int MostLength = 400;

    private static readonly string[] CurrencyNames =
    [
        "USD", "EUR", "GBP", "CAD", "AUD", "NZD", "CHF", "JPY", "CNY", "INR", "SEK", "NOK", "DKK", "PLN",
        "US$", "CA$", "C$", "A$", "R$", "kr.", "kr", "zł",
    ];

    /// <summary>Blank, or one of the words that programs write for no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        return text.IsEmpty || (text.Length <= 4 && !char.IsAsciiDigit(text[0])
            && text.ToString().ToUpperInvariant() is "NAN" or "NULL" or "NA" or "N/A" or "#N/A" or "NONE" or "<NA>");
    }

    /// <summary>
    /// Keeps digits, sign, marks and exponent; drops a currency sign and the spaces that group digits.
    /// </summary>
    public static string Bare(ReadOnlySpan<char> text)
    {
        if (text.Length > MostLength)
        {
            return "";
        }

        var plain = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            plain.Append(letter switch
            {
                '\u2212' => '-',
                >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
                '\u2019' => '\'',
                _ => char.IsWhiteSpace(letter) ? ' ' : letter,
            });
        }

        var number = plain.ToString().Trim();
        var sign = number is ['-' or '+', ..] ? number[..1] : "";
        number = WithoutCurrency(number[sign.Length..]);
        var whole = number.AsSpan().IndexOfAny('.', ',') is var mark and >= 0 ? mark : number.Length;
        foreach (var gap in " '")
        {
            if (IsGrouped(number.AsSpan(0, whole), gap))
            {
                return sign + number[..whole].Replace(gap.ToString(), "", StringComparison.Ordinal) + number[whole..];
            }
        }

        return sign + number;
    }

    /// <summary>The decimal mark that a bare number shows beyond doubt, or null. 1,234 and 1.234 show none.</summary>
    public static char? DecimalMark(string bare)
    {
        var last = bare.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return null;
        }

        var mark = bare[last];
        return !IsGrouped(bare, mark) ? mark : bare.AsSpan().Count(mark) > 1 ? Other(mark) : null;
    }

    /// <summary>A bare number in the form that the invariant culture parses, or "" if its groups are wrong.</summary>
    public static string Invariant(string bare, char decimalMark)
    {
        var group = Other(decimalMark);
        var whole = bare.IndexOf(decimalMark, StringComparison.Ordinal) is var mark and >= 0 ? mark : bare.Length;
        var wellGrouped = IsGrouped(bare.AsSpan(0, whole), group) && !bare.AsSpan(whole).Contains(group);
        return bare.Contains(group, StringComparison.Ordinal) && !wellGrouped
            ? ""
            : bare.Replace(group.ToString(), "", StringComparison.Ordinal).Replace(',', '.');
    }

    public static bool TryParse(ReadOnlySpan<char> invariant, out double value) =>
        double.TryParse(invariant, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);

    public static char Other(char mark) => mark == '.' ? ',' : '.';

    private static bool IsGrouped(ReadOnlySpan<char> text, char group)
    {
        text = text.TrimStart("+-");
        var first = text.IndexOf(group);
        if (first is < 1 or > 3 || text[0] == '0' || (text.Length - first) % 4 != 0)
        {
            return false;
        }

        for (var at = 0; at < text.Length; at++)
        {
            if (at >= first && (at - first) % 4 == 0 ? text[at] != group : !char.IsAsciiDigit(text[at]))
            {
                return false;
            }
        }

        return true;
    }

    private static string WithoutCurrency(string text)
    {
        foreach (var name in CurrencyNames)
        {
            text = text.StartsWith(name, StringComparison.OrdinalIgnoreCase) ? text[name.Length..].Trim()
                : text.EndsWith(name, StringComparison.OrdinalIgnoreCase) ? text[..^name.Length].Trim()
                : text;
        }

        return (text is [var first, ..] && IsCurrencySign(first) ? text[1..]
            : text is [.., var last] && IsCurrencySign(last) ? text[..^1]
            : text).Trim();
    }

    // A cent sign changes the amount, so it is not one to drop.
    public static bool IsCurrencySign(char letter) =>
        char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol && letter is not ('¢' or '￠');
}
