using System.Globalization;
using System.Text;
using AnyAscii;

namespace Dta.Market.Storage;

/// <summary>
/// What is left of a name when all that the eye can miss is taken away: case, accents, spaces, letter styles, and the
/// difference between characters of one shape. It is stored, so a change here needs a migration.
/// </summary>
internal static class NameSkeleton
{
    /// <summary>Each Latin letter, then the digits and Cyrillic, Greek and Armenian letters of its shape.</summary>
    private static readonly string[] Shapes =
    [
        "aАаΑαɑ", "bВЬΒ", "cСсϹϲ", "dԁ", "eЕеЁёΕ", "fϜ", "gԌɡց", "hНһΗհ", "jЈјͿϳ", "kКкΚκ", "lIi1|ІіЇїӀӏΙιı",
        "mМΜ", "nΝոη", "o0ОоΟοσՕօ", "pРрΡρ", "qԚԛզ", "sЅѕՏ", "tТΤ", "uυՍս", "vѴѵν", "wԜԝѡ", "xХхΧχ", "yУуҮүΥγ", "zΖ",
    ];

    private static readonly Dictionary<char, char> Twins = Shapes
        .SelectMany(shape => shape.Skip(1).Select(twin => (twin, shape[0]))).ToDictionary();

    public static string Of(string name)
    {
        var skeleton = new StringBuilder();
        foreach (var letter in name.EnumerateRunes().Where(IsSeen))
        {
            var plain = IsStyledLatin(letter) ? letter.ToString().Transliterate() : letter.ToString();
            foreach (var character in plain)
            {
                skeleton.Append(Twins.TryGetValue(character, out var twin) ? twin : char.ToLowerInvariant(character));
            }
        }

        return skeleton.Replace("rn", "m").Replace("vv", "w").ToString();
    }

    // The four numbers are Hangul's fillers, which count as letters and show nothing.
    private static bool IsSeen(Rune letter) =>
        !Rune.IsWhiteSpace(letter) && letter.Value is not (0x115F or 0x1160 or 0x3164 or 0xFFA0)
        && Rune.GetUnicodeCategory(letter) is not (UnicodeCategory.Format or UnicodeCategory.NonSpacingMark);

    // Accented, small-capital, ligature, full-width and mathematical letters, and typographic punctuation. Other
    // scripts would be transliterated by sound, not by shape.
    private static bool IsStyledLatin(Rune letter) => letter.Value
        is (>= 0xC0 and <= 0x2AF) or (>= 0x1D00 and <= 0x1EFF) or (>= 0x2010 and <= 0x217F)
        or (>= 0xFB00 and <= 0xFB06) or (>= 0xFF01 and <= 0xFF5E) or (>= 0x1D400 and <= 0x1D7FF);
}
