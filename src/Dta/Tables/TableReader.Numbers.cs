using System.Globalization;

namespace Dta.Tables;

// Each Try method reports its own fault, so callers join them with & to report a whole row at once.
internal sealed partial class TableReader
{
    private const decimal MostMoney = 1e13m;

    private Marks[]? marksByColumn;
    private char? currencySign;

    [Flags]
    private enum Marks
    {
        None = 0,
        Point = 1,
        Comma = 2,
    }

    /// <summary>Blank, or a word for no value such as NaN or NULL.</summary>
    public bool IsMissing(int column) => NumberText.IsMissing(rows[column]);

    /// <summary>A finite number.</summary>
    public bool TryDouble(int column, out double value)
    {
        var text = rows[column];
        if ((header.Separator == ',' || !text.Contains('.')) && NumberText.TryParse(text, out value))
        {
            return true;
        }

        value = 0;
        return Invariant(column) is { } invariant && (NumberText.TryParse(invariant, out value) || NotANumber(column));
    }

    /// <summary>A finite number, or null where it is missing or at fault.</summary>
    public double? OptionalDouble(int column) => !IsMissing(column) && TryDouble(column, out var value) ? value : null;

    /// <summary>A whole number, which may be written 12.0.</summary>
    public bool TryInt(int column, out int value)
    {
        if (int.TryParse(rows[column], NumberStyles.Integer, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        if (!TryDouble(column, out var number))
        {
            return false;
        }

        value = (int)number;
        return value == number || Refuse(
            column, $"{Quote(column)} is not a whole number within ±2 billion.", "Write a whole number.");
    }

    /// <summary>An amount in currency units as exact whole cents. It may be negative.</summary>
    public bool TryCents(int column, out long cents)
    {
        cents = 0;
        if (Unit(column) is { } unit && (unit.Contains("cent", StringComparison.OrdinalIgnoreCase) || unit == "¢"))
        {
            return Refuse(column, "The column is in cents.", "Give amounts in currency units, such as 2.75.");
        }

        foreach (var sign in rows[column])
        {
            if (sign is < '+' or > '9' && NumberText.IsCurrencySign(sign) && sign != (currencySign ??= sign))
            {
                return Refuse(column, $"The amount is in {sign}, and others in {currencySign}.", "Use one currency.");
            }
        }

        if (Invariant(column) is not { } invariant)
        {
            return false;
        }

        if (!NumberText.TryParse(invariant, out var rough))
        {
            return NotANumber(column);
        }

        if (!decimal.TryParse(invariant, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount)
            || Math.Abs(amount) > MostMoney)
        {
            return Refuse(column, $"{Quote(column)} is too large an amount.", "Keep it under ten trillion.");
        }

        // Programs that hold money in binary print 1.3 as 1.3000000000000003; that is not a fraction of a cent.
        cents = (long)Math.Round(amount * 100);
        return Math.Abs(rough - (cents / 100.0)) <= Math.Abs(rough) * 1e-15 || Refuse(
            column, $"{Quote(column)} has a fraction of a cent.", "Round it to two decimals.");
    }

    private bool NotANumber(int column) => IsBlank(column)
        ? Refuse(column, "The field is blank.", "Write a number.")
        : Refuse(column, $"{Quote(column)} is not a finite number.", "Write a plain number, such as 12 or 2.75.");

    /// <summary>
    /// The field with a decimal point and no grouping; null, with a fault, if it can be read two ways.
    /// </summary>
    private string? Invariant(int column)
    {
        var bare = NumberText.Bare(rows[column]);
        var last = bare.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return bare;
        }

        if ((NumberText.DecimalMark(bare) ?? DecimalMarkInUse(column, bare[last])) is { } mark)
        {
            return NumberText.Invariant(bare, mark);
        }

        var (small, large) = (NumberText.Invariant(bare, bare[last]), bare.Remove(last, 1));
        Fault(
            column,
            $"{Quote(column)} may mean {large} or the fraction {small}, and the other numbers do not tell which.",
            $"Write {large}, or {bare}0 for the fraction.");
        return null;
    }

    // For 1,234 or 1.234, the column's other numbers decide, then the file's, then the custom of its separator.
    private char? DecimalMarkInUse(int column, char written)
    {
        if (written == '.' && header.Separator == ',')
        {
            return '.';
        }

        marksByColumn ??= SurveyMarks();
        var seen = marksByColumn[column] != Marks.None
            ? marksByColumn[column]
            : marksByColumn.Aggregate((all, marks) => all | marks);
        var customary = header.Separator == ';' ? ',' : '.';
        return seen switch
        {
            Marks.Point => '.',
            Marks.Comma => ',',
            Marks.None when written == customary => written,
            _ => null,
        };
    }

    private Marks[] SurveyMarks()
    {
        var marks = new Marks[header.Titles.Length];
        var isId = header.Titles.Select(title => title.EndsWith("id", StringComparison.OrdinalIgnoreCase)).ToArray();
        using var scanner = RowsBelowHeader();
        while (scanner.Next())
        {
            for (var column = 0; column < marks.Length && column < scanner.Count; column++)
            {
                if (!isId[column] && scanner[column].ContainsAny('.', ',')
                    && NumberText.Bare(scanner[column]) is var bare && NumberText.DecimalMark(bare) is { } mark
                    && NumberText.TryParse(NumberText.Invariant(bare, mark), out _))
                {
                    marks[column] |= mark == '.' ? Marks.Point : Marks.Comma;
                }
            }
        }

        return marks;
    }
}
