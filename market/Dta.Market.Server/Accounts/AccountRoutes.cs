using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Dta.Market.Server;

internal sealed record AccountView(string Id, string Name, Role Role, DateTimeOffset CreatedAt)
{
    public static AccountView Of(Account account) => new(account.Id, account.Name, account.Role, account.CreatedAt);
}

internal sealed record PasswordReset(string? Password);

internal static class AccountRoutes
{
    public static void MapAccounts(this RouteGroupBuilder api)
    {
        api.MapPost("/accounts", SignUpAsync)
            .AllowAnonymous().WithTags("Accounts").WithMetadata(HashesPassword.SignUp).WithSummary("Sign up to travel");

        var managers = api.MapGroup("").WithTags("Accounts").For(Role.Manager);
        managers.MapGet("/accounts", ListAsync).WithSummary("Find accounts");
        managers.MapPost("/managers", AddManagerAsync).WithSummary("Add a manager");
        managers.MapPut("/accounts/{id}/password", ResetPasswordAsync).WithSummary("Reset a password");
        managers.MapGet("/audit", (AuditTrail audit, int? limit, int? offset) =>
            audit.ListAsync(Limits.PageOf(limit, offset))).WithSummary("What managers have done");
    }

    private static async Task<Created<AccountView>> SignUpAsync(
        Credentials body, AccountService accounts, AccountStore store)
    {
        var account = accounts.Create(body.Name, body.Password, Role.Traveler);
        await store.AddAsync(account, null);
        return TypedResults.Created((string?)null, AccountView.Of(account));
    }

    private static async Task<Created<AccountView>> AddManagerAsync(
        Credentials body, ClaimsPrincipal user, AccountService accounts, AccountStore store)
    {
        var account = accounts.Create(body.Name, body.Password, Role.Manager);
        await store.AddAsync(account, accounts.Audit(user.Name(), "manager.add", account));
        return TypedResults.Created((string?)null, AccountView.Of(account));
    }

    private static async Task<IEnumerable<AccountView>> ListAsync(
        AccountStore store, string? role, string? search, int? limit, int? offset)
    {
        var found = await store.ListAsync(Filter.Of<Role>(role, "role"), search ?? "", Limits.PageOf(limit, offset));
        return found.Select(AccountView.Of);
    }

    private static async Task<NoContent> ResetPasswordAsync(
        string id, PasswordReset body, ClaimsPrincipal user, AccountService accounts, AccountStore store,
        Revocations revocations)
    {
        var account = await store.FindAsync(id) ?? throw RefusedException.NotFound("account");
        revocations.Apply(await accounts.SetPasswordAsync(account, body.Password, user.Name()));
        return TypedResults.NoContent();
    }
}
