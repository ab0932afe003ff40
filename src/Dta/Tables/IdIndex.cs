namespace Dta.Tables;

/// <summary>
/// Finds ids by their exact text or, failing that, as a spreadsheet leaves them: in another letter case, padded,
/// behind an apostrophe, in full width, with no-break spaces, or with <c>19</c> written <c>19.0</c> or <c>1.9E+01</c>.
/// A loose spelling that fits two ids finds neither.
/// </summary>
internal sealed class IdIndex
{
    private readonly Dictionary<string, int> exact = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> bySpan;
    private readonly Lazy<Dictionary<string, int>> loose;

    /// <summary>Numbers the ids from 0 in the order given.</summary>
    public IdIndex(IEnumerable<string> ids)
    {
        exact.EnsureCapacity(ids.TryGetNonEnumeratedCount(out var count) ? count : 0);
        foreach (var (index, id) in ids.Index())
        {
            exact.TryAdd(id, index);
        }

        bySpan = exact.GetAlternateLookup<ReadOnlySpan<char>>();
        loose = new(() => exact
            .GroupBy(entry => Loose(entry.Key), StringComparer.OrdinalIgnoreCase)
            .Where(group => group.Count() == 1)
            .ToDictionary(group => group.Key, group => group.First().Value, StringComparer.OrdinalIgnoreCase));
    }

    public bool TryFind(ReadOnlySpan<char> id, out int index) =>
        bySpan.TryGetValue(id, out index) || loose.Value.TryGetValue(Loose(id), out index);

    /// <summary>An id trimmed, and without the <c>.0</c> that a column of floating-point numbers gave it.</summary>
    public static ReadOnlySpan<char> Plain(ReadOnlySpan<char> id)
    {
        id = id.Trim();
        var mark = id.IndexOfAny('.', ',');

        // 1.000 may be a thousand.
        var isWholeNumber = mark > 0 && id.Length - mark - 1 is not (0 or 3)
            && !id[..mark].TrimStart('-').ContainsAnyExceptInRange('0', '9')
            && !id[(mark + 1)..].ContainsAnyExcept('0');
        return isWholeNumber ? id[..mark] : id;
    }

    /// <summary>Text with ordinary letters, digits and spaces for full-width and no-break ones.</summary>
    public static string Narrow(ReadOnlySpan<char> text) => System.Text.Ascii.IsValid(text)
        ? text.ToString()
        : string.Concat(text.ToString().Select(letter => letter switch
        {
            >= '！' and <= '～' => (char)(letter - '！' + '!'),
            '\u00A0' or '\u202F' or '\u3000' => ' ',
            _ => letter,
        }));

    /// <summary>An id without what spreadsheets do to it, but for its letter case.</summary>
    public static string Loose(ReadOnlySpan<char> id)
    {
        id = Plain(id.Trim().TrimStart('\''));
        var text = Narrow(id);

        // Longer numbers have lost digits to the exponent.
        return id.ContainsAny('+', '.') && id.ContainsAny('e', 'E') && NumberText.TryParse(text, out var number)
            && number is >= 0 and < 1e6 && double.IsInteger(number)
            ? $"{(int)number}"
            : text;
    }
}
