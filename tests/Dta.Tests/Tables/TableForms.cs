using System.Text;
using System.Text.RegularExpressions;

namespace Dta.Tests.Tables;

/// <summary>
/// One clean table, saved again as people and spreadsheets save it. Its fields hold no commas or quotes.
/// </summary>
internal static partial class TableForms
{
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The forms that any text file can take.</summary>
    private static readonly Dictionary<string, Func<string, byte[]>> Texts = new()
    {
        ["UTF-8 with a mark"] = text => [.. Encoding.UTF8.Preamble, .. Utf8(text)],
        ["UTF-16"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["UTF-16 big-endian"] = text => [0xFE, 0xFF, .. Encoding.BigEndianUnicode.GetBytes(text)],
        ["UTF-16 with no mark"] = Encoding.Unicode.GetBytes,
        ["UTF-32"] = text => [.. Encoding.UTF32.Preamble, .. Encoding.UTF32.GetBytes(text)],
        ["Windows-1252"] = Western.GetBytes,
        ["Windows line ends"] = text => Utf8(text.ReplaceLineEndings("\r\n")),
        ["old Mac line ends"] = text => Utf8(text.ReplaceLineEndings("\r")),
        ["mixed line ends"] = text => Utf8(string.Concat(Lines(text).Select((line, row) => line + Ends[row % 3]))),
        ["no last line end"] = text => Utf8(text.TrimEnd()),
        ["empty lines"] = text => Utf8("\n" + text.Replace("\n", "\n\n  \n")),
    };

    private static readonly Dictionary<string, Func<string, byte[]>> Tables = new()
    {
        ["semicolons"] = text => Utf8(text.Replace(',', ';')),
        ["semicolons and decimal commas"] = text => Utf8(Fields(text, ";", DecimalComma)),
        ["quoted decimal commas"] = text => Utf8(Fields(text, ",", field => $"\"{DecimalComma(field)}\"")),
        ["tabs"] = text => Utf8(text.Replace(',', '\t')),
        ["Unicode text from a spreadsheet"] = text => Texts["UTF-16"](Fields(text, "\t", DecimalComma)),
        ["upper-case header"] = text => Utf8(Header(text, header => header.ToUpperInvariant())),
        ["header in words"] = text => Utf8(Header(text, header => header.Replace('_', ' '))),
        ["spaces"] = text => Utf8(Fields(text, ",", field => $" {field}\u00A0 ")),
        ["quotes after spaces"] = text => Utf8(Fields(text, ", ", field => $"\"{field}\"")),
        ["rows of separators"] = text => Utf8(text.Replace("\n", "\n,,\n")),
        ["title"] = text => Utf8("Morning peak; version 2, \"final\"\nExported 2024-05-01\n\n" + text),
        ["separator hint"] = text => Utf8("sep=;\n" + text.Replace(',', ';')),
        ["currency before"] = text => Utf8(Fields(text, ",", field => IsDecimal(field) ? $"${field}" : field)),
        ["currency after"] = text =>
            Western.GetBytes(Fields(text, ";", field => IsDecimal(field) ? $"{DecimalComma(field)} €" : field)),
        ["whole numbers with .0"] = text =>
            Utf8(Fields(text, ",", field => field.Length > 0 && field.All(char.IsAsciiDigit) ? field + ".0" : field)),
        ["columns reversed"] = text =>
            Utf8(Rows(text, row => string.Join(',', row.Split(',').AsEnumerable().Reverse()))),
        ["one more column"] = text => Utf8(Rows(text, row => "remark," + row)),
        ["empty last column"] = text => Utf8(Rows(text, row => row + ",")),
        ["every column twice"] = text => Utf8(Rows(text, row => $"{row},{row}")),
        ["code fence"] = text => Utf8($"```csv\n{text}```\n"),
    };

    public static TheoryData<string> OfText => [.. Texts.Keys];

    public static TheoryData<string> OfTables => [.. Texts.Keys, .. Tables.Keys];

    private static string[] Ends => ["\r\n", "\n", "\r"];

    public static byte[] Save(string clean, string form) =>
        (Texts.GetValueOrDefault(form) ?? Tables[form])(clean.ReplaceLineEndings("\n").TrimEnd('\n') + "\n");

    public static string Save(this ScratchFolder folder, string name, string clean, string form)
    {
        File.WriteAllBytes(folder[name], Save(clean, form));
        return folder[name];
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string[] Lines(string text) => text.TrimEnd('\n').Split('\n');

    private static string Rows(string text, Func<string, string> change) =>
        string.Concat(Lines(text).Select(row => change(row) + "\n"));

    private static string Fields(string text, string separator, Func<string, string> change) =>
        Rows(text, row => string.Join(separator, row.Split(',').Select(change)));

    private static string Header(string text, Func<string, string> change) =>
        change(text[..text.IndexOf('\n')]) + text[text.IndexOf('\n')..];

    private static string DecimalComma(string field) => IsDecimal(field) ? field.Replace('.', ',') : field;

    private static bool IsDecimal(string field) => Decimal().IsMatch(field);

    [GeneratedRegex(@"^-?\d+\.\d+$")]
    private static partial Regex Decimal();
}
