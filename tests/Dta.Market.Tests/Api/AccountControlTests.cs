namespace Dta.Market.Tests;

[Collection(AgencyService.Name)]
public sealed class AccountControlTests(AgencyService service)
{
    private Caller Manager => service.Manager;

    [Fact]
    public async Task Disabling_an_account_ends_its_sessions_for_good()
    {
        var traveler = await service.Server.NewTravelerAsync("to-disable");
        var credentials = new { name = "to-disable", password = ServerProcess.Password };
        (await traveler.GetAsync("rounds")).Expect(200);

        (await Manager.PutAsync($"accounts/{traveler.Id}/disabled", new { disabled = true })).Expect(200);

        Assert.Equal(401, (await traveler.GetAsync("rounds")).Status);
        Assert.Equal(403, (await service.Server.Anonymous.PostAsync("tokens", credentials)).Status);
        (await Manager.PutAsync($"accounts/{traveler.Id}/disabled", new { disabled = false })).Expect(200);
        Assert.Equal(401, (await traveler.GetAsync("rounds")).Status);
        Assert.Equal(200, (await service.Server.Anonymous.PostAsync("tokens", credentials)).Status);
        Assert.Equal(["account.disable", "account.enable"], await Manager.AuditOfAsync(traveler.Id));
        var self = (await Manager.GetAsync("session")).Json["account"]!["id"];
        Assert.Equal(409, (await Manager.PutAsync($"accounts/{self}/disabled", new { disabled = true })).Status);
    }

    [Fact]
    public async Task A_traveler_exports_and_deletes_their_data_and_the_ledger_keeps_its_sums()
    {
        var day = await service.NextMonthAsync();
        var traveler = await service.Server.NewTravelerAsync("Ada Leaving");
        var (won, open) = (await service.RoundWithBidsAsync(permits: 1), await service.RoundWithBidsAsync(permits: 1));
        (await traveler.PutAsync($"rounds/{won.Round}/bid", TwoRoutes.Bid(2.5m))).Expect(200);
        (await traveler.PutAsync($"rounds/{open.Round}/bid", TwoRoutes.Bid(1))).Expect(200);
        (await Manager.PostAsync($"rounds/{won.Round}/allocation", new { publish = false })).Expect(202);
        await Manager.RoundEndedAsync(won.Round, "review");
        Assert.Equal(409, (await traveler.DeleteAsync("account")).Status);
        (await Manager.PostAsync($"rounds/{won.Round}/publication")).Expect(200);

        var export = (await traveler.GetAsync("account/export")).Json;
        (await traveler.DeleteAsync("account")).Expect(204);

        Assert.Equal((2, 1), (export["bids"]!.AsArray().Count, export["permits"]!.AsArray().Count));
        Assert.Equal(2.5m, (decimal)export["statement"]!["totals"]![0]!["amount"]!);
        Assert.Equal(401, (await traveler.GetAsync("bids")).Status);
        Assert.Equal(0, (await Manager.GetAsync($"rounds/{open.Round}")).Number("bidCount"));
        Assert.Equal(
            "handedBack", (await Manager.GetAsync($"permits/{export["permits"]![0]!["code"]}")).Text("status"));
        Assert.Equal(2.5m, (decimal)(await Manager.GetAsync($"ledger?from={day:O}")).Json["totals"]![0]!["amount"]!);
        foreach (var path in (string[])["ledger", "accounts", "audit", $"rounds/{won.Round}/charges.csv"])
        {
            Assert.DoesNotContain("Ada Leaving", (await Manager.GetAsync(path)).Expect(200).Body);
        }

        Assert.Empty((await (await service.Server.NewTravelerAsync("Ada Leaving")).GetAsync("bids")).Json.AsArray());
    }

    [Fact]
    public async Task A_name_that_looks_like_an_older_one_is_marked_for_managers_only()
    {
        var original = await service.Server.NewTravelerAsync("paula");
        var twin = await service.Server.NewTravelerAsync("\u0440aula");

        var marks = (await Manager.GetAsync("accounts?search=aula")).Json.AsArray()
            .ToDictionary(account => (string)account!["id"]!, account => (string?)account!["looksLike"]);

        Assert.Equal(new() { [original.Id] = null, [twin.Id] = "paula" }, marks);
        Assert.DoesNotContain("looksLike", (await twin.GetAsync("session")).Body);
    }

    [Theory]
    [InlineData("manager", "m\u0430nager", true)]
    [InlineData("manager", "rnanager", true)]
    [InlineData("Bill Olsen", "BiII  01sen", true)]
    [InlineData("Zo\u00eb", "Zoe\u0308", true)]
    [InlineData("ada", "\uff41\uff44\uff41", true)]
    [InlineData("ada", "\U0001d41a\U0001d41d\U0001d41a", true)]
    [InlineData("ada", "a\u200dda\u3164", true)]
    [InlineData("ada", "ida", false)]
    [InlineData("rosa", "\u0440\u043e\u0437\u0430", false)]
    [InlineData("\u674e", "\u91cc", false)]
    public void Names_look_alike_by_shape_and_not_by_sound(string one, string other, bool alike) =>
        Assert.Equal(alike, NameSkeleton.Of(one) == NameSkeleton.Of(other));
}
