using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Dta.Import;

namespace Dta.Tests.Import;

/// <summary>Files that unpack: their limits, what they may not reach, and damage.</summary>
public sealed class PackedInputTests : IDisposable
{
    private static readonly ImportOptions Synthetic = new() { SyntheticTrips = 10, StepSeconds = 10 };

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_workbook_that_unpacks_past_the_limits_is_refused()
    {
        var parts = Packed.WorkbookParts(("AM", $"{Triangle.Header}\n1,2,3"));
        string Refusal(byte[] book) => Refused(() => Triangle.Import(folder.Write("d.xlsx", book)));
        Assert.Contains("limit of 64 MB", Refusal(Packed.Zip(parts, ("xl/sharedStrings.xml", 65))));
        Assert.Contains("limit of 1 MB", Refusal(Packed.Zip(parts, ("xl/sharedStrings.xml", 3))));
        var far = parts.Edit(
            "xl/worksheets/sheet0.xml", "</sheetData>",
            "<row r='99999'><c r='XFD99999'><v>1</v></c></row></sheetData>");
        Assert.Contains("100,000,000 cells", Refusal(Packed.Zip(far)));
    }

    [Fact]
    public void A_map_block_that_unpacks_past_the_limit_is_refused()
    {
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            packer.Write(new byte[2 << 20]);
        }

        static byte[] Varint(long number) => [(byte)(number | 0x80), (byte)(number >> 7)];
        byte[] blob = [0x1A, .. Varint(packed.Length), .. packed.ToArray()];
        byte[] header = [0x0A, 7, .. "OSMData"u8, 0x18, .. Varint(blob.Length)];
        var length = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(length, header.Length);
        var path = folder.Write("m.osm.pbf", [.. OsmTests.Pbf(), .. length, .. header, .. blob]);
        Assert.Contains("A block unpacks past", Refused(() => Importer.Read(path, Synthetic)));
    }

    [Fact]
    public void No_XML_reader_resolves_an_entity()
    {
        var doctype = $"<!DOCTYPE x [<!ENTITY s SYSTEM '{new Uri(folder.Write("secret.txt", "hidden"))}'>]>";
        var map = OsmTests.Crossroads(more: "&s;").Replace("<osm ", $"{doctype}<osm ");
        var parts = Packed.WorkbookParts(("AM", $"{Triangle.Header}\n1,2,x"))
            .Edit("xl/worksheets/sheet0.xml", "<worksheet", $"{doctype}<worksheet")
            .Edit("xl/worksheets/sheet0.xml", "<t>x<", "<t>&s;<");
        Assert.Contains("DOCTYPE", Refused(() => Importer.Read(folder.Write("m.osm.gz", Packed.Gzip(map)))));
        Assert.Contains("DOCTYPE", Refused(() => Triangle.Import(folder.Write("d.xlsx", Packed.Zip(parts)))));
    }

    [Theory]
    [InlineData("external.omx", "points to another file, which was not opened")]
    [InlineData("linked.omx", "points to another file, which was not opened")]
    [InlineData("linked-many.omx", "points to another file, which was not opened")]
    [InlineData("aliased.omx", "has a soft link, which was not followed")]
    [InlineData("aliased-latest.omx", "has a soft link, which was not followed")]
    [InlineData("circle.omx", "has a soft link, which was not followed")]
    public void An_OMX_file_that_points_elsewhere_is_refused(string name, string problem) =>
        Assert.Matches($"{name}.*{problem}", Refused(() => Triangle.Import(Packed.Written(name))));

    [Fact]
    public void An_upload_is_a_zipped_folder_or_a_map_whatever_its_name()
    {
        var zipped = Packed.Zip(Triangle.Files.ToDictionary(file => $"town/{file.Key}", file => file.Value)
            .With("__MACOSX/town/._link.csv", "x"));
        Assert.Equal("1>2 100", Upload("town.zip", zipped, new()).Pairs());
        Assert.All(
            [OsmTests.Pbf(), Packed.Gzip(OsmTests.Crossroads()),
            Encoding.UTF8.GetBytes(OsmTests.Crossroads())],
            map => Assert.Equal(10, Upload("../map", map, Synthetic).Scenario.Trips, 1e-9));
        Assert.False(NetworkUpload.Recognizes(" {\"format\": 1}"u8));
    }

    [Fact]
    public void An_upload_writes_nothing_outside_its_folder_and_names_no_path()
    {
        var climbing = Triangle.Files.With($"../../../../../../..{folder["planted.txt"]}", "x")
            .With(folder["rooted.txt"], "x").With("demand.csv", $"{Triangle.Header}\n1,2,many");
        Assert.StartsWith("town/demand.csv, row 2", Refused(() => Upload("town.zip", Packed.Zip(climbing), new())));
        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
        var many = Enumerable.Range(0, 1001).ToDictionary(number => $"{number}.csv", _ => "");
        Assert.Contains("1,000 files", Refused(() => Upload("town.zip", Packed.Zip(many), new())));
        var large = Packed.Zip(Triangle.Files, ("zeros", 513));
        Assert.Contains("limit of 512 MB", Refused(() => Upload("town.zip", large, new())));
    }

    [Theory]
    [InlineData("openpyxl.xlsx")]
    [InlineData("pytables.omx")]
    [InlineData("m.osm.pbf")]
    [InlineData("m.osm.gz")]
    [InlineData("town.zip")]
    public Task Damaged_bytes_are_read_or_refused(string name) => Task.Run(() =>
    {
        var clean = name switch
        {
            "m.osm.pbf" => OsmTests.Pbf(),
            "m.osm.gz" => Packed.Gzip(OsmTests.Crossroads()),
            "town.zip" => Packed.Zip(Triangle.Files),
            _ => File.ReadAllBytes(Packed.Written(name)),
        };
        var refused = Enumerable.Range(0, MutationTests.Scaled(80)).Count(seed =>
        {
            var random = new Random(seed);
            var bytes = clean[..(random.Next(10) == 0 ? random.Next(1, clean.Length) : clean.Length)];
            Array.ForEach(new int[random.Next(1, 9)], _ => bytes[random.Next(bytes.Length)] = (byte)random.Next(256));
            var error = Record.Exception(() => Path.GetExtension(name) is ".xlsx" or ".omx"
                ? Triangle.Import(folder.Write(name, bytes))
                : NetworkUpload.Read(new UploadedFile(name, new MemoryStream(bytes)), null, Synthetic));
            Assert.True(error is null or InputException, $"Seed {seed}: {error}");
            return error is not null;
        });
        Assert.NotEqual(0, refused);
    }).WaitAsync(MutationTests.Hang, TestContext.Current.CancellationToken);

    private static string Refused(Action read) => Assert.Throws<InputException>(read).Message;

    private static ImportResult Upload(string name, byte[] bytes, ImportOptions options)
    {
        Assert.True(NetworkUpload.Recognizes(bytes));
        return NetworkUpload.Read(new UploadedFile(name, new MemoryStream(bytes)), null, options);
    }
}
