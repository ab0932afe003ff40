using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

internal static class SolveCalls
{
    /// <summary>A solve that would take many minutes, and has its first plan at once.</summary>
    public static object Endless { get; } =
        new { scenario = "grid-9", method = "dantzig-wolfe", gap = 0, summaryOnly = true };

    public static async Task<string> StartSolveAsync(this Caller manager, object request) =>
        (await manager.With("Idempotency-Key", Guid.NewGuid().ToString()).InsistAsync("POST", "solves", request))
            .Expect(201).Text("id");

    public static async Task<JsonNode> EndedAsync(this Caller manager, string id, string state = "done")
    {
        Reply? reply = null;
        await Wait.UntilAsync(async () =>
            (reply = (await manager.InsistAsync("GET", $"solves/{id}")).Expect(200)).Text("state") != "running");
        Assert.True(reply!.Text("state") == state, reply.Body);
        return reply.Json;
    }

    public static async Task<JsonNode> SolveProgressAsync(this Caller manager, string id) =>
        (await manager.InsistAsync("GET", $"solves/{id}/progress")).Expect(200).Json;

    public static Task IteratedAsync(this Caller manager, string id) =>
        Wait.UntilAsync(async () => (await manager.SolveProgressAsync(id))["points"]!.AsArray().Count > 1);

    /// <summary>
    /// The job's folder has the very flows, prices and iterations of a run on this process's threads.
    /// </summary>
    public static async Task AssertSameResultAsync(this Caller manager, string id, RunResult expected)
    {
        using var scratch = new ScratchFolder();
        var summary = (await manager.EndedAsync(id))["summary"]!;
        var archive = (await manager.InsistAsync("GET", $"solves/{id}/result.zip")).Expect(200);
        ZipFile.ExtractToDirectory(new MemoryStream(archive.Bytes), scratch["job"]);
        expected.Save(scratch["threads"]);

        Assert.Equal(expected.Summary.TotalTravelTimeHours, (double)summary["totalTravelTimeHours"]!);
        Assert.Equal(expected.Summary.LowerBoundHours, (double?)summary["lowerBoundHours"]);
        Assert.Equal(expected.Summary.Iterations, (int)summary["iterations"]!);
        string[] tables = ["flows.csv", "prices.csv"];
        foreach (var name in tables.Where(name => File.Exists(scratch[$"threads/{name}"])))
        {
            Assert.Equal(File.ReadAllText(scratch[$"threads/{name}"]), File.ReadAllText(scratch[$"job/{name}"]));
        }

        Assert.Equal(expected.Iterations.Count + 1, File.ReadAllLines(scratch["job/iterations.csv"]).Length);
    }
}
