using Dta.Tables;

namespace Dta.Import;

/// <summary>The kinds of field that network tables hold.</summary>
internal static class TableFields
{
    /// <summary>
    /// A length, count or time: null where it is missing, and null with a fault where it is impossible.
    /// </summary>
    public static double? Amount(this TableReader table, int column)
    {
        var value = table.OptionalDouble(column);
        if (value is < 0 or > LinkChecks.Largest)
        {
            var problem = value < 0 ? "is negative" : "is too large to be real";
            table.Fault(column, $"{table.Quote(column)} {problem}.", "Correct the value.");
            return null;
        }

        return value;
    }

    /// <summary>An id that must be there, with 19.0 read as 19; null with a fault if it is not.</summary>
    public static string? Id(this TableReader table, int column) =>
        table.HasId(column) ? IdIndex.Plain(table.Span(column)).ToString() : null;

    /// <summary>A row of totals must not become a node or a zone.</summary>
    public static bool HasId(this TableReader table, int column)
    {
        if (table.IsTotal(column))
        {
            table.Fault(column, $"{table.Quote(column)} is no id.", "Delete this row of totals.");
            return false;
        }

        return table.HasText(column);
    }

    public static string? OptionalId(this TableReader table, int column) =>
        table.IsMissing(column) ? null : table.Id(column);

    /// <summary>
    /// A name that is only shown. One that cannot be decoded is left out, as the run does not need it.
    /// </summary>
    public static string? Label(this TableReader table, int column, ImportNotes notes)
    {
        if (table.IsGarbled(column))
        {
            notes.Tally(
                "Names left out because the file is not Unicode and its code page cannot be told",
                table.Place(),
                $"Give {Spelled.Encoding}, such as windows-1251 or gbk, or save the file as CSV UTF-8.");
        }

        return table.IsMissing(column) || table.IsGarbled(column) ? null : table.Span(column).Trim().ToString();
    }

    /// <summary>True or false, also as spreadsheets translate them; null where it is missing.</summary>
    public static bool? Flag(this TableReader table, int column)
    {
        var word = table.Word(column);
        bool? flag = word switch
        {
            "1" or "true" or "t" or "yes" or "y" or "wahr" or "vrai" or "verdadero" => true,
            "0" or "false" or "f" or "no" or "n" or "falsch" or "faux" or "falso" => false,
            _ => null,
        };
        if (flag is null && word.Length > 0)
        {
            table.Fault(column, $"{table.Quote(column)} is neither true nor false.", "Write true or false.");
        }

        return flag;
    }

    /// <summary>A keyword in lower case and without a closing full stop; empty where it is missing.</summary>
    public static string Word(this TableReader table, int column) =>
        table.IsMissing(column) ? ""
        : IdIndex.Narrow(IdIndex.Plain(table.Span(column)).TrimEnd('.')).ToLowerInvariant();
}
