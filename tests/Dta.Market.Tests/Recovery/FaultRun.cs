using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

/// <summary>
/// Runs a daily series on a cluster of its own. Each morning has four phases, and each phase a kill at a random moment:
/// of one node, the other, PostgreSQL or Redis, in a random order. Travelers repeat whatever gets no answer.
/// </summary>
internal sealed class FaultRun(LocalCluster cluster, ClockFile clock, int seed, ITestOutputHelper output)
{
    public const int KillsPerMorning = 4;

    private const int PermitsPerWindow = 2;
    private const int StandingAmount = 40;

    /// <summary>The service looks at the clock twice a second, so this spans an opening or a publication.</summary>
    private const int MostMillisecondsBeforeAKill = 900;

    private readonly Random random = new(seed);
    private readonly Queue<int> victims = [];
    private readonly List<string> rounds = [];

    /// <summary>Every permit that a traveler was told of, and whether they were told that it was handed back.</summary>
    private readonly ConcurrentDictionary<string, bool> handedBack = [];

    private Caller manager = null!;
    private Caller regular = null!;
    private Caller[] travelers = [];
    private string series = "";
    private int bids;
    private int repeats;
    private int turn;

    public int Kills { get; private set; }

    public async Task RunAsync(int mornings)
    {
        await PrepareAsync();
        var first = DateOnly.FromDateTime(clock.Now.UtcDateTime).AddDays(1);
        for (var morning = 0; morning < mornings; morning++)
        {
            await RunMorningAsync(new(first.AddDays(morning), default, TimeSpan.Zero), isVoided: morning % 3 == 2);
            output.WriteLine(
                $"{Kills} kills: {bids} bids and {handedBack.Count} permits acknowledged, {repeats} repeats.");
        }

        await CheckPermitsAsync();
        await CheckMoneyAsync();
    }

    private async Task PrepareAsync()
    {
        clock.Set(new(2031, 1, 1, 8, 0, 0, TimeSpan.Zero));
        await cluster.StartAsync();
        manager = await cluster.First.ManagerAsync();
        (regular, travelers) = (await cluster.First.NewTravelerAsync(), await cluster.First.NewTravelersAsync(8));
        series = (await AskAsync(manager.With("Idempotency-Key", "series"), "POST", "series", new
        {
            scenario = "two-routes",
            market = TwoRoutes.Market(PermitsPerWindow),
            settings = new { method = "highest-bid" },
            days = Enum.GetNames<DayOfWeek>(),
            closesAt = "06:30",
            startsAt = "07:00",
            timeZone = "UTC",
        })).Expect(201).Text("id");
        var standing = TwoRoutes.StandingBid(StandingAmount, monthlyCap: 9999, departureStep: 25);
        (await AskAsync(regular, "PUT", $"series/{series}/standing-bid", standing)).Expect(200);
    }

    private async Task RunMorningAsync(DateTimeOffset midnight, bool isVoided)
    {
        Array.ForEach(Enumerable.Range(0, KillsPerMorning).OrderBy(_ => random.Next()).ToArray(), victims.Enqueue);
        await WithAKillAsync(async _ =>
        {
            clock.Set(midnight.AddHours(-6));
            await Wait.UntilAsync(async () =>
                (await ListAsync(manager, $"rounds?series={series}")).Count > rounds.Count);
        });
        var opened = await ListAsync(manager, $"rounds?series={series}");
        Assert.Equal((rounds.Count + 1, 1), (opened.Count, (int)opened[0]["bidCount"]!));
        var round = (string)opened[0]["id"]!;
        rounds.Add(round);

        var cents = new int[travelers.Length];
        await WithAKillAsync(over => Task.WhenAll(travelers.Select(async (traveler, i) =>
            cents[i] = await BidAsync(traveler, round, step: 5 * (i % 4), over))));
        await WithAKillAsync(async _ =>
        {
            clock.Set(midnight.AddHours(6.5));
            await Wait.UntilAsync(async () =>
                (await AskAsync(manager, "GET", $"rounds/{round}")).Text("state") == "published");
        });

        await CheckOutcomesAsync(round, [.. travelers.Zip(cents), (regular, 100 * StandingAmount)]);
        await WithAKillAsync(over => Task.WhenAll(travelers.Select(traveler => ClaimAsync(traveler, round, over))));
        await CheckStockAsync(round);
        if (isVoided)
        {
            (await AskAsync(manager, "POST", $"rounds/{round}/void", new { reason = "Snow" })).Expect(200);
        }
    }

    /// <summary>Runs a phase, which is told when the victim is back.</summary>
    private async Task WithAKillAsync(Func<Task, Task> phase)
    {
        var fault = KillAsync(victims.Dequeue(), random.Next(MostMillisecondsBeforeAKill));
        await Task.WhenAll(phase(fault), fault);
        Kills++;
    }

    private async Task KillAsync(int victim, int afterMilliseconds)
    {
        await Task.Delay(afterMilliseconds);
        if (victim < cluster.Nodes.Count)
        {
            await cluster.Nodes[victim].KillAsync();
        }
        else if (victim == cluster.Nodes.Count)
        {
            await cluster.Backends.CrashPostgresAsync();
            await cluster.Backends.StartPostgresAsync();
        }
        else
        {
            var starts = cluster.Nodes.Select(node => node.Starts).ToList();
            await cluster.Backends.StopRedisAsync();
            await cluster.Backends.StartRedisAsync();
            await Wait.UntilAsync(() => cluster.Nodes.Zip(starts).All(node => node.First.Starts > node.Second));
        }

        await cluster.StartAsync();
    }

    /// <summary>Raises a bid again and again. Each is read back, since the next would hide its loss.</summary>
    private async Task<int> BidAsync(Caller traveler, string round, int step, Task over)
    {
        for (var cents = 1; ; cents++)
        {
            (await AskAsync(traveler, "PUT", $"rounds/{round}/bid", TwoRoutes.Bid(cents / 100m, step))).Expect(200);
            Interlocked.Increment(ref bids);
            await Task.Delay(200);
            Assert.Equal(cents, CentsOf((await AskAsync(traveler, "GET", $"rounds/{round}/bid")).Expect(200).Json));
            if (over.IsCompleted)
            {
                return cents;
            }
        }
    }

    /// <summary>Everyone competes for one window's two permits, and hands back what they hold to try again.</summary>
    private async Task ClaimAsync(Caller traveler, string round, Task over)
    {
        do
        {
            var held = await AskAsync(traveler, "GET", $"rounds/{round}/permit");
            if (held.Status == 200 && held.Text("status") == "issued")
            {
                var returned = (await AskAsync(traveler, "DELETE", $"rounds/{round}/permit")).Expect(200);
                handedBack[returned.Text("code")] = true;
            }

            var claim = await AskAsync(traveler, "PUT", $"rounds/{round}/claim", TwoRoutes.Claim(35));
            if (claim.Status != 409)
            {
                Assert.True(handedBack.TryAdd(claim.Expect(200).Text("code"), false), "A code was given twice.");
            }

            await Task.Delay(200);
        }
        while (!over.IsCompleted);
    }

    private async Task CheckOutcomesAsync(string round, (Caller Traveler, int Cents)[] acknowledged)
    {
        foreach (var (traveler, cents) in acknowledged)
        {
            var bid = (await AskAsync(traveler, "GET", $"rounds/{round}/bid")).Expect(200).Json;
            var won = (bool)bid["outcome"]!["won"]!;
            Assert.Equal((cents, won ? cents : 0), (CentsOf(bid), (int)(100 * (decimal)bid["outcome"]!["charge"]!)));
            Assert.True(!won || handedBack.TryAdd((string)bid["outcome"]!["permit"]!["code"]!, false));
        }

        // Four bids in each of two windows, and the standing bid in a third.
        Assert.Equal((2 * PermitsPerWindow) + 1, (await AskAsync(manager, "GET", $"rounds/{round}")).Number("winners"));
        var audit = (await ListAsync(manager, "audit")).Where(entry => (string)entry["subject"]! == round);
        Assert.Equal(
            ["round.publish", "round.allocate", "round.open"], audit.Select(entry => (string)entry["action"]!));
    }

    /// <summary>In every window, the permits in force and those left add up to what there was.</summary>
    private async Task CheckStockAsync(string round)
    {
        var held = (await AllPermitsAsync())
            .Where(permit => (string)permit["roundId"]! == round && (string)permit["status"]! == "issued")
            .ToLookup(permit => (int)permit["departureStep"]! / 10);
        var stock = await ListAsync(manager, $"rounds/{round}/unsold");
        Assert.Equal(12, stock.Count);
        Assert.All(stock, window =>
            Assert.Equal(PermitsPerWindow, (int)window["left"]! + held[(int)window["window"]!].Count()));
    }

    private async Task CheckPermitsAsync() => Assert.Equal(
        handedBack.OrderBy(permit => permit.Key),
        (await AllPermitsAsync())
            .ToDictionary(permit => (string)permit["code"]!, permit => (string)permit["status"]! == "handedBack")
            .OrderBy(permit => permit.Key));

    private async Task CheckMoneyAsync()
    {
        var all = 0m;
        foreach (var traveler in travelers.Append(regular))
        {
            var charged = (await ListAsync(traveler, "bids")).Sum(past => (decimal)past["bid"]!["outcome"]!["charge"]!);
            Assert.Equal(charged, SumOf(await AskAsync(traveler, "GET", "statement")));
            all += charged;
        }

        Assert.InRange(all, StandingAmount, decimal.MaxValue);
        Assert.Equal(all, (await ListAsync(manager, "rounds")).Sum(round => (decimal)round["revenue"]!));
        Assert.Equal(all, SumOf(await AskAsync(manager, "GET", "ledger")));
        output.WriteLine($"The ledger, the statements, the outcomes and the revenues all come to {all}.");
    }

    private static int CentsOf(JsonNode bid) => (int)(100 * (decimal)bid["offers"]![0]!["amount"]!);

    private static decimal SumOf(Reply reply) => reply.Json["totals"]!.AsArray().Sum(sum => (decimal)sum!["amount"]!);

    private async Task<IEnumerable<JsonNode>> AllPermitsAsync() =>
        (await Task.WhenAll(travelers.Append(regular).Select(traveler => ListAsync(traveler, "permits"))))
            .SelectMany(permits => permits);

    private async Task<List<JsonNode>> ListAsync(Caller caller, string path)
    {
        List<JsonNode> all = [];
        for (var offset = 0; offset == all.Count; offset += 500)
        {
            var page = $"{path}{(path.Contains('?') ? '&' : '?')}limit=500&offset={offset}";
            all.AddRange((await AskAsync(caller, "GET", page)).Expect(200).Json.AsArray().OfType<JsonNode>());
        }

        return all;
    }

    /// <summary>Asks the nodes in turn, as a load balancer would, until one answers.</summary>
    private async Task<Reply> AskAsync(Caller caller, string method, string path, object? body = null)
    {
        Reply? reply = null;
        await Wait.UntilAsync(
            async () =>
            {
                Interlocked.Add(ref repeats, reply is null ? 0 : 1);
                var node = cluster.Nodes[Interlocked.Increment(ref turn) % cluster.Nodes.Count];
                return (reply = await caller.At(node).SendAsync(method, path, body)).Status is not (0 or 503);
            },
            $"an answer to {method} {path}");
        return reply!;
    }
}
