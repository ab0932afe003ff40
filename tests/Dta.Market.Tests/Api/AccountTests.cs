using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

[Collection(EmbeddedService.Name)]
public sealed class AccountTests(EmbeddedService service)
{
    private Caller Anonymous => service.Server.Anonymous;

    [Theory]
    [InlineData("""{"password":"long enough"}""", 400, "name")]
    [InlineData("""{"name":"  ","password":"long enough"}""", 400, "name")]
    [InlineData("""{"name":"a\u0000b","password":"long enough"}""", 400, "name")]
    [InlineData("""{"name":"man\u200bager","password":"long enough"}""", 400, "name")]
    [InlineData("""{"name":"a\ud800","password":"long enough"}""", 400, "name")]
    [InlineData("""{"name":"(service)","password":"long enough"}""", 400, "name")]
    [InlineData("""{"name":7,"password":"long enough"}""", 400, "name")]
    [InlineData("""{"name":" MANAGER ","password":"long enough"}""", 409, "name")]
    [InlineData("""{"name":"ada","password":"short"}""", 400, "password")]
    public async Task A_bad_sign_up_names_its_field(string body, int status, string field) =>
        Assert.Contains(field, (await Anonymous.PostAsync("accounts", body)).Expect(status).Json["errors"]!.AsObject());

    [Fact]
    public async Task Nobody_can_sign_up_as_a_manager()
    {
        var reply = await Anonymous.PostAsync(
            "accounts", new { name = "eve", password = "long enough", role = "manager" });

        Assert.Equal("traveler", reply.Expect(201).Text("role"));
    }

    [Fact]
    public async Task A_manager_adds_a_manager_and_the_trail_shows_it()
    {
        var added = await service.Manager.PostAsync("managers", new { name = "deputy", password = "long enough" });

        var deputy = await Anonymous.SignInAsync("Deputy", "long enough");
        Assert.Equal(["manager.add"], await deputy.AuditOfAsync(added.Expect(201).Text("id")));
        var found = await deputy.GetAsync("accounts?role=manager&search=PUT");
        Assert.True(JsonNode.DeepEquals(added.Json["id"], Assert.Single(found.Json.AsArray())!["id"]));
        Assert.DoesNotContain("hash", found.Body, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task A_reset_ends_the_old_password_its_tokens_and_its_connections()
    {
        var traveler = await service.Server.NewTravelerAsync("forgetful");
        await using var hub = await HubClient.ConnectAsync(traveler);
        var dropped = new TaskCompletionSource();
        hub.Connection.Reconnecting += _ => Task.FromResult(dropped.TrySetResult());

        (await service.Manager.PutAsync($"accounts/{traveler.Id}/password", new { password = "brand new" }))
            .Expect(204);

        await dropped.Task.WaitAsync(Wait.Longest);
        Assert.Equal(401, (await traveler.GetAsync("rounds")).Status);
        Assert.Equal(
            401, (await Anonymous.PostAsync("tokens", new { name = "forgetful", ServerProcess.Password })).Status);
        Assert.Equal(200, (await (await Anonymous.SignInAsync("forgetful", "brand new")).GetAsync("rounds")).Status);
        Assert.Equal(["account.password"], await service.Manager.AuditOfAsync(traveler.Id));
    }

    [Fact]
    public async Task An_operator_resets_a_password_beside_the_running_service()
    {
        var traveler = await service.Server.NewTravelerAsync("locked-out");
        (await traveler.GetAsync("rounds")).Expect(200);

        var run = await Programs.RunServerAsync(
            "reset-password", "locked-out", "--DataDirectory", service.DataDirectory);

        await Wait.UntilAsync(async () => (await traveler.GetAsync("rounds")).Status == 401);
        var back = await Anonymous.SignInAsync("locked-out", run.Output.Trim().Split(' ')[^1]);
        Assert.Equal(200, (await back.GetAsync("rounds")).Status);
    }

    [Fact]
    public async Task Changing_a_password_takes_the_present_one()
    {
        var traveler = await service.Server.NewTravelerAsync();

        var wrong = await traveler.PutAsync(
            "account/password", new { currentPassword = "guess", password = "brand new" });
        var right = await traveler.PutAsync(
            "account/password", new { currentPassword = ServerProcess.Password, password = "brand new" });

        Assert.Equal((400, 200, 401), (wrong.Status, right.Status, (await traveler.GetAsync("rounds")).Status));
    }

    [Fact]
    public async Task A_cookie_changes_things_only_with_its_token_and_from_its_own_origin()
    {
        await service.Server.NewTravelerAsync("browser");
        var session = (await Anonymous.PostAsync("session", new { name = "browser", ServerProcess.Password }))
            .Expect(200);
        var cookie = session.Headers["Set-Cookie"];
        var browser = Anonymous.With("Cookie", cookie.Split(';')[0]);
        var page = browser.With("X-CSRF-Token", session.Text("csrfToken"));
        var (path, bid) = ($"rounds/{await service.Manager.OpenRoundAsync()}/bid", TwoRoutes.Bid(1));
        var (own, elsewhere) = (Anonymous.Url.GetLeftPart(UriPartial.Authority), "http://127.0.0.1:1");

        Assert.Contains("httponly", cookie);
        Assert.Contains("samesite=strict", cookie);
        Assert.Equal(403, (await browser.PutAsync(path, bid)).Status);
        Assert.Equal(403, (await browser.With("X-CSRF-Token", "guess").PutAsync(path, bid)).Status);
        Assert.Equal(403, (await page.With("Origin", elsewhere).PutAsync(path, bid)).Status);
        Assert.Equal(403, (await page.With("Sec-Fetch-Site", "same-site").PutAsync(path, bid)).Status);
        Assert.Equal(404, (await browser.GetAsync(path)).Status);
        Assert.Equal(200, (await page.With("Origin", own).PutAsync(path, bid)).Status);
        await Assert.ThrowsAnyAsync<Exception>(() => HubClient.ConnectAsync(browser.With("Origin", elsewhere)));
        await using var hub = await HubClient.ConnectAsync(browser.With("Origin", own));
        Assert.Contains("default-src 'self'", session.Headers["Content-Security-Policy"]);
    }

    [Fact]
    public async Task A_token_in_the_address_works_on_the_hub_alone()
    {
        var token = service.Manager.Token;

        Assert.Equal(200, (await Anonymous.PostAsync($"/hubs/market/negotiate?access_token={token}")).Status);
        Assert.Equal(401, (await Anonymous.GetAsync($"rounds?access_token={token}")).Status);
    }
}
