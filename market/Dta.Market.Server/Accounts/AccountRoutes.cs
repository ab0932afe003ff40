using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Dta.Market.Server;

internal record AccountView(string Id, string Name, Role Role, DateTimeOffset CreatedAt, bool External)
{
    public static AccountView Of(Account account) =>
        new(account.Id, account.Name, account.Role, account.CreatedAt, account.ExternalId is not null);
}

/// <summary>An account as managers see it.</summary>
internal sealed record ManagedAccountView : AccountView
{
    public ManagedAccountView(Account account)
        : base(Of(account)) => (Disabled, LooksLike) = (account.Disabled, account.LooksLike);

    public bool Disabled { get; }

    public string? LooksLike { get; }
}

internal sealed record DisableRequest(bool? Disabled);

internal sealed record PasswordReset(string? Password);

internal static class AccountRoutes
{
    public static void MapAccounts(this RouteGroupBuilder api)
    {
        api.MapPost("/accounts", SignUpAsync)
            .AllowAnonymous().WithTags("Accounts").WithMetadata(HashesPassword.SignUp).WithSummary("Sign up to travel");

        var managers = api.MapGroup("").WithTags("Accounts").For(Role.Manager);
        managers.MapGet("/accounts", ListAsync).WithSummary("Find accounts");
        managers.MapPost("/managers", Adding(Role.Manager, "manager.add")).WithSummary("Add a manager");
        managers.MapPost("/inspectors", Adding(Role.Inspector, "inspector.add")).WithSummary("Add an inspector");
        managers.MapPut("/accounts/{id}/disabled", DisableAsync).WithSummary("Disable or enable an account");
        managers.MapPut("/accounts/{id}/password", ResetPasswordAsync).WithSummary("Reset a password");
        managers.MapGet("/audit", (AuditTrail audit, int? limit, int? offset) =>
            audit.ListAsync(Limits.PageOf(limit, offset))).WithSummary("What managers have done");
    }

    private static async Task<Created<AccountView>> SignUpAsync(
        Credentials body, AccountService accounts, AccountStore store, ServiceSettings settings)
    {
        if (!settings.Accounts.OpenSignUp)
        {
            throw new RefusedException(
                Refusal.Forbidden, "Sign-up is closed. Use the account that your agency gave you.");
        }

        var account = accounts.Create(body.Name, body.Password, Role.Traveler);
        await store.AddAsync(account, null);
        return TypedResults.Created((string?)null, AccountView.Of(account));
    }

    private static Delegate Adding(Role role, string action) =>
        async (Credentials body, ClaimsPrincipal user, AccountService accounts, AccountStore store) =>
        {
            var account = accounts.Create(body.Name, body.Password, role);
            await store.AddAsync(account, accounts.Audit(user.Name(), action, account));
            return TypedResults.Created((string?)null, AccountView.Of(account));
        };

    private static async Task<ManagedAccountView> DisableAsync(
        string id, DisableRequest body, ClaimsPrincipal user, AccountService accounts, AccountStore store,
        Revocations revocations)
    {
        var account = await store.GetAsync(id);
        var disabled = body.Disabled ?? throw RefusedException.Field("disabled", "Give true or false.");
        if (disabled && id == user.AccountId())
        {
            throw new RefusedException(Refusal.Conflict, "You cannot disable your own account. Ask another manager.");
        }

        if (disabled != account.Disabled)
        {
            account = await accounts.SetDisabledAsync(account, disabled, user.Name());
            revocations.Apply(account);
        }

        return new(account);
    }

    private static async Task<IEnumerable<ManagedAccountView>> ListAsync(
        AccountStore store, string? role, string? search, int? limit, int? offset)
    {
        var found = await store.ListAsync(Filter.Of<Role>(role, "role"), search ?? "", Limits.PageOf(limit, offset));
        return found.Select(account => new ManagedAccountView(account));
    }

    private static async Task<NoContent> ResetPasswordAsync(
        string id, PasswordReset body, ClaimsPrincipal user, AccountService accounts, AccountStore store,
        Revocations revocations)
    {
        var account = await store.GetAsync(id);
        revocations.Apply(await accounts.SetPasswordAsync(account, body.Password, user.Name()));
        return TypedResults.NoContent();
    }
}
