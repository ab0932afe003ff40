using System.Text;
using Dta.Tables;

namespace Dta.Tests.Tables;

public class TableReaderTests
{
    [Theory]
    [MemberData(nameof(TableForms.OfTables), MemberType = typeof(TableForms))]
    public void Every_form_reads_as_the_clean_table(string form)
    {
        var faults = new FaultList();
        var bytes = TableForms.Save("full_name,count,amount\nZoë Müller,3,1.30\nBo,12,1250.5", form);
        using var table = new TableReader(TextFile.FromBytes("t.csv", bytes), faults, "full_name", "count", "amount");
        var (name, count, amount) = (table.Column("full_name"), table.Column("count"), table.Column("amount"));
        List<(string, int, long)> rows = [];
        while (table.Read() && table.TryInt(count, out var whole) && table.TryCents(amount, out var cents))
        {
            rows.Add((table.Text(name), whole, cents));
        }

        faults.ThrowIfAny();
        Assert.Equal([("Zoë Müller", 3, 130), ("Bo", 12, 125_050)], rows);
    }

    [Theory]
    [InlineData("a,x\n1,1.234", new[] { 1.234 })]
    [InlineData("a;x\n1;1,234", new[] { 1.234 })]
    [InlineData("a;x\n1;1.234\n1;0,5", new[] { 1234, 0.5 })]
    [InlineData("a;x\n1;1.234\n1;0.5", new[] { 1.234, 0.5 })]
    [InlineData("a;x\n2,5;1.234", new[] { 1234.0 })]
    [InlineData("a;x\n1;1.234.567,5\n1;1 234,5\n1;1'234.5", new[] { 1_234_567.5, 1234.5, 1234.5 })]
    [InlineData("a,x\n1,\"1,234\"\n1,\"2,345.5\"", new[] { 1234, 2345.5 })]
    [InlineData("a,x\n1,1E-3\n1,−2\n1,１２\n1,-$4\n1,USD 5", new[] { 0.001, -2, 12, -4, 5 })]
    [InlineData("a;x\n1;1,5e3\n1;0,125", new[] { 1500, 0.125 })]
    public void Numbers_are_read_by_the_marks_that_the_file_uses(string text, double[] expected) =>
        Assert.Equal(expected, Numbers(text));

    [Theory]
    [InlineData("a;x\n1;1.234", "row 2, x", "may mean 1234")]
    [InlineData("a,x\n1,\"1,234\"", "row 2, x", "may mean 1234")]
    [InlineData("a;x\n1;1,234\n1;0.5\n1;0,5", "row 2, x", "may mean 1234")]
    [InlineData("a,x\n1,1,30", "row 2", "3 fields")]
    [InlineData("a,x,\n1,1,30", "row 2", "3 fields")]
    [InlineData("title\n\na,x\n\n1,NaN", "row 5, x", "not a finite number")]
    [InlineData("a,x\n1,1e999", "row 2, x", "not a finite number")]
    [InlineData("a,x\n1,50¢", "row 2, x", "not a finite number")]
    [InlineData("a,x\n1,1 2", "row 2, x", "not a finite number")]
    [InlineData("a;x\n1;12,34,5", "row 2, x", "not a finite number")]
    [InlineData("a,x\n1", "row 2, x", "blank")]
    [InlineData("a,x\nTotal,", "row 2, x", "row of totals")]
    [InlineData("a,x,x\n1,2,3", "row 2, x", "appears twice")]
    [InlineData("a,x\n1,2\n\"1,2\n1,2", "row 3", "never closes")]
    [InlineData("a,x\n\"Elm,2\n\"Oak,2", "row 2", "never closes")]
    [InlineData("a,y\n1,2", "row 1", "no column x")]
    [InlineData("1,2\n3,4", "t.csv", "No header")]
    [InlineData(" \n", "t.csv", "empty")]
    public void What_cannot_be_read_is_named_with_its_place(string text, string place, string cause)
    {
        var fault = Assert.Single(Assert.Throws<InputException>(() => Numbers(text)).Faults);
        Assert.EndsWith(place, fault.Place);
        Assert.Contains(cause, fault.ToString());
    }

    [Theory]
    [InlineData("amount\n0.29", 29)]
    [InlineData("amount\n1.3000000000000003", 130)]
    [InlineData("amount ($)\n9999999999.99", 999_999_999_999)]
    [InlineData("amount\n1.3e0", 130)]
    public void Money_is_exact(string text, long cents) => Assert.Equal([cents], Cents(text));

    [Theory]
    [InlineData("amount\n1.305", "fraction of a cent")]
    [InlineData("amount\n1e-40", "fraction of a cent")]
    [InlineData("amount\n1e30", "too large")]
    [InlineData("amount (cents)\n130", "in cents")]
    [InlineData("amount\n$1\n€1", "one currency")]
    public void Money_that_would_be_changed_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Cents(text)).Message);

    [Theory]
    [InlineData(1251, "Тверская улица")]
    [InlineData(936, "长安街")]
    [InlineData(932, "タイヨウ通り")]
    [InlineData(949, "세종대로")]
    public void Other_code_pages_are_read_when_named_and_never_guessed(int page, string name)
    {
        var encoding = EncodingDetector.Named($"cp{page}")!;
        var bytes = encoding.GetBytes($"name\n{name}\n");
        Assert.Equal([name], Names(TextFile.FromBytes("t.csv", bytes, encoding)));
        Assert.Contains(
            "code page", Assert.Throws<InputException>(() => Names(TextFile.FromBytes("t.csv", bytes))).Message);
    }

    [Fact]
    public void One_western_byte_in_a_long_utf8_file_spoils_nothing()
    {
        var rows = string.Concat(Enumerable.Repeat("東京é\n", 30_000));
        var names = Names(TextFile.FromBytes("t.csv", [.. Encoding.UTF8.GetBytes($"name\n{rows}caf"), 0xE9]));
        Assert.Equal([.. Enumerable.Repeat("東京é", 30_000), "café"], names);
    }

    [Fact]
    public void Written_text_and_numbers_come_back_exactly()
    {
        var random = new Random(1);
        string[] pieces = ["a", "É", " ", ",", ";", "\t", "\"", "\r", "\n", "'", "=", "19.0", "\u00A0", "\0", "🚗"];
        var rows = Enumerable.Range(0, 20_000).Select(_ => (
            Text: string.Concat(random.GetItems(pieces, random.Next(1, 9))),
            Number: random.Next(3) == 0
                ? random.Next(9) / 7.0
                : -random.NextDouble() * Math.Pow(10, random.Next(-300, 300))))
            .ToList();
        using var stream = new MemoryStream();
        using (var writer = new CsvWriter(stream, CsvAudience.Programs, "id", "x"))
        {
            rows.ForEach(row => writer.Text(row.Text).Number(row.Number).EndRow());
        }

        using var table = new TableReader(TextFile.FromBytes("t.csv", stream.ToArray()), new FaultList(), "id", "x");
        List<(string, double)> read = [];
        while (table.Read() && table.TryDouble(1, out var number))
        {
            read.Add((table.Text(0), number));
        }

        Assert.Equal(rows, read);
    }

    [Fact]
    public void Tables_for_people_keep_formulas_as_text()
    {
        using var stream = new MemoryStream();
        using (var writer = new CsvWriter(stream, CsvAudience.People, "a"))
        {
            writer.Text("=1+1").Text(" @x").Text("-2").Text("a=b").Number(-2.5).Cents(-5).Flag(true).Number(double.NaN)
                .EndRow();
        }

        Assert.Equal("a\n'=1+1,' @x,'-2,a=b,-2.5,-0.05,true,\n", Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Theory]
    [InlineData("A", 0)]
    [InlineData("a", 1)]
    [InlineData(" a ", null)]
    [InlineData("19.0", 2)]
    [InlineData("19.000", null)]
    [InlineData("'=ELM", 3)]
    public void Ids_match_loosely_only_where_one_fits(string id, int? expected) =>
        Assert.Equal(expected, new IdIndex(["A", "a", "19", "=Elm"]).TryFind(id, out var index) ? index : null);

    [Fact]
    public void Limits_refuse_with_their_figure()
    {
        using var folder = new ScratchFolder();
        using (var huge = File.Create(folder["huge.csv"]))
        {
            huge.SetLength(TextFile.MostBytes + 1);
        }

        Assert.Contains("1 GB", Assert.Throws<InputException>(() => TextFile.FromPath(folder["huge.csv"])).Message);
        var endless = "a,x\n" + new string('7', RowScanner.MostRowLength + 1);
        Assert.Contains("16 million", Assert.Throws<InputException>(() => Numbers(endless)).Message);
        var hopeless = "a,x\n" + string.Concat(Enumerable.Repeat("1,y\n", 5000));
        Assert.Equal(TableReader.MostFaults + 1, Assert.Throws<InputException>(() => Numbers(hopeless)).Faults.Count);
        Assert.Contains(
            "zip archive", Assert.Throws<InputException>(() => TextFile.FromBytes("t", [0x50, 0x4B, 3, 4])).Message);
    }

    private static List<double> Numbers(string text) =>
        Column(
            TextFile.FromText("t.csv", text), ["a", "x"], (table, x) => table.TryDouble(x, out var value) ? value : 0);

    private static List<long> Cents(string text) =>
        Column(
            TextFile.FromText("t.csv", text), ["amount"], (table, x) => table.TryCents(x, out var value) ? value : 0);

    private static List<string> Names(TextFile file) => Column(file, ["name"], (table, name) => table.Text(name));

    private static List<T> Column<T>(TextFile file, string[] columns, Func<TableReader, int, T> read)
    {
        var faults = new FaultList();
        using var table = new TableReader(file, faults, columns);
        var column = table.Column(columns[^1]);
        List<T> values = [];
        while (table.Read())
        {
            values.Add(read(table, column));
        }

        faults.ThrowIfAny();
        return values;
    }
}
