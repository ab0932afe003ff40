using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

internal static class RoundChecks
{
    /// <summary>A search that lasts long enough to be interrupted.</summary>
    public static object SlowSearch { get; } =
        new { method = "genetic", population = 64, generations = 1500, seed = 7 };

    /// <summary>Starts <see cref="SlowSearch"/>, and waits until it has stored a checkpoint.</summary>
    public static async Task StartSlowSearchAsync(this Caller manager, string round, Database database)
    {
        (await manager.InsistAsync("PUT", $"rounds/{round}/simulated-travelers", new { count = 150 })).Expect(200);
        (await manager.InsistAsync("POST", $"rounds/{round}/allocation", SlowSearch)).Expect(202);
        var files = new FileStore(database);
        await Wait.UntilAsync(async () => await files.FindAsync(round, FileStore.Checkpoint) is not null);
    }

    /// <summary>One publication, one charge for each winner, and a revenue that is their sum.</summary>
    public static async Task AssertChargedOnceAsync(this Caller manager, string round, IEnumerable<Caller> travelers)
    {
        var published = await manager.PublishedAsync(round);
        Dictionary<string, decimal> owed = [];
        foreach (var traveler in travelers)
        {
            var bid = (await (traveler with { Url = manager.Url }).InsistAsync("GET", $"rounds/{round}/bid")).Json;
            var won = (bool)bid["outcome"]!["won"]!;
            Assert.Equal(won ? (decimal)bid["offers"]![0]!["amount"]! : 0, (decimal)bid["outcome"]!["charge"]!);
            if (won)
            {
                owed.Add(traveler.Id, (decimal)bid["outcome"]!["charge"]!);
            }
        }

        var rows = (await manager.GetAsync($"rounds/{round}/charges.csv")).Body.Split('\n')[1..^1];
        var charged = rows.Select(row => row.Split(','))
            .ToDictionary(row => row[0], row => decimal.Parse(row[^1], CultureInfo.InvariantCulture));
        Assert.Equal(owed, charged);
        Assert.Equal(owed.Values.Sum(), published.Number("revenue"));
        Assert.Single(await manager.AuditOfAsync(round), action => action == "round.publish");
    }

    /// <summary>What was done to a subject, oldest first.</summary>
    public static async Task<string[]> AuditOfAsync(this Caller manager, string subject) =>
    [
        .. (await manager.GetAsync("audit?limit=500")).Json.AsArray().OfType<JsonNode>().Reverse()
            .Where(entry => (string)entry["subject"]! == subject).Select(entry => (string)entry["action"]!),
    ];

    /// <summary>Runs the record's command with the real <c>dta</c>, which must give the same file.</summary>
    public static async Task AssertReproducibleAsync(this Caller manager, string round)
    {
        using var folder = new ScratchFolder();
        var record = (await manager.GetAsync($"rounds/{round}/record.zip")).Expect(200);
        ZipFile.ExtractToDirectory(new MemoryStream(record.Bytes), folder.Path);
        var start = Programs.Describe(
            Programs.Dotnet, [Programs.Cli, .. File.ReadAllText(folder["command.txt"]).Trim().Split(' ')[1..]]);
        start.WorkingDirectory = folder.Path;

        var run = await Programs.RunAsync(start);

        Assert.True(run.ExitCode == 0, run.Error);
        Assert.Equal(File.ReadAllText(folder["result/allocation.csv"]), File.ReadAllText(folder["allocation.csv"]));
        var summary = JsonNode.Parse(File.ReadAllText(folder["result/summary.json"]))!;
        var published = await manager.PublishedAsync(round);
        Assert.Equal((decimal)summary["revenue"]!, published.Number("revenue") + published.Number("simulatedRevenue"));
        var result = (await manager.GetAsync($"rounds/{round}/result")).Json;
        Assert.Equal((double)summary["objective"]!, (double)result["objective"]!);
    }
}
