using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Identity;

namespace Dta.Market.Server;

/// <summary>Names and passwords.</summary>
internal sealed class AccountService(AccountStore store, IPasswordHasher<Account> hasher, TimeProvider clock)
{
    public const int MostNameCharacters = 64;

    private const int FewestPasswordCharacters = 8;
    private const int MostPasswordCharacters = 128;

    public static string NewSecret() => Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(18));

    /// <summary>A checked account that is not stored yet.</summary>
    public Account Create(string? name, string? password, Role role)
    {
        name = Names.Check(name, "name", MostNameCharacters);
        return name.StartsWith('(')
            ? throw RefusedException.Field("name", "A name cannot start with a parenthesis.")
            : WithPassword(new Account(Ids.New(Ids.Account), name, role, "", "", clock.GetUtcNow()), password);
    }

    public async Task<Account> SignInAsync(string? name, string? password) =>
        await store.FindByNameAsync(name ?? "") is { } account && await IsPasswordAsync(account, password)
            ? RequireEnabled(account)
            : throw new RefusedException(Refusal.Unauthenticated, "The name or the password is wrong.");

    public async Task<bool> IsPasswordAsync(Account account, string? password)
    {
        if (account.ExternalId is not null)
        {
            return false;
        }

        var verdict = hasher.VerifyHashedPassword(account, account.PasswordHash, password ?? "");
        if (verdict == PasswordVerificationResult.SuccessRehashNeeded)
        {
            await store.RehashAsync(account, hasher.HashPassword(account, password ?? ""));
        }

        return verdict != PasswordVerificationResult.Failed;
    }

    /// <summary>Sets a password. It is audited unless there is no actor, as when travelers change their own.</summary>
    public async Task<Account> SetPasswordAsync(Account account, string? password, string? actor)
    {
        if (account.ExternalId is not null)
        {
            throw new RefusedException(Refusal.Conflict, "This account signs in at its provider, and has no password.");
        }

        var changed = WithPassword(account, password);
        await store.SetPasswordAsync(
            changed, clock.GetUtcNow(), actor is null ? null : Audit(actor, "account.password", account));
        return changed;
    }

    /// <summary>The new stamp ends the account's sessions, and enabling it does not bring them back.</summary>
    public async Task<Account> SetDisabledAsync(Account account, bool disabled, string actor)
    {
        var changed = account with { Disabled = disabled, Stamp = NewSecret() };
        await store.SetDisabledAsync(changed, Audit(actor, disabled ? "account.disable" : "account.enable", account));
        return changed;
    }

    public AuditEntry Audit(string actor, string action, Account subject) =>
        new(clock.GetUtcNow(), actor, action, subject.Id, subject.Name);

    private static Account RequireEnabled(Account account) => account.Disabled
        ? throw new RefusedException(Refusal.Forbidden, "This account is disabled. Ask the market's manager.")
        : account;

    private Account WithPassword(Account account, string? password) =>
        password is { Length: >= FewestPasswordCharacters and <= MostPasswordCharacters }
            ? account with { PasswordHash = hasher.HashPassword(account, password), Stamp = NewSecret() }
            : throw RefusedException.Field(
                "password", $"Give a password of {FewestPasswordCharacters} to {MostPasswordCharacters} characters.");
}
