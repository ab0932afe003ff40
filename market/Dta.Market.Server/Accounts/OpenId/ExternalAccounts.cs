namespace Dta.Market.Server;

/// <summary>
/// The accounts of those who sign in at the provider. They are found by issuer and subject and never by name, so nobody
/// takes over a local account by choosing its name there.
/// </summary>
internal sealed class ExternalAccounts(
    AccountStore store, AccountService accounts, Revocations revocations, TimeProvider clock)
{
    private const int SuffixCharacters = 6;

    /// <summary>Finds or adds the account, and gives it the role that the provider has just stated.</summary>
    public async Task<Account> EnterAsync(string issuer, string subject, string name, Role role)
    {
        var externalId = Ids.Hash($"{issuer}\n{subject}");
        var account = await store.FindByExternalIdAsync(externalId) ?? await AddAsync(externalId, name, role);
        if (account.Role != role && !account.Disabled)
        {
            account = account with { Role = role, Stamp = AccountService.NewSecret() };
            await store.SetRoleAsync(account, RoleAudit(account));
            revocations.Apply(account);
        }

        return account;
    }

    /// <summary>Ends the sessions of someone from whom the provider has taken every role.</summary>
    public async Task TurnAwayAsync(string issuer, string subject)
    {
        if (await store.FindByExternalIdAsync(Ids.Hash($"{issuer}\n{subject}")) is { } account)
        {
            account = account with { Role = Role.Traveler, Stamp = AccountService.NewSecret() };
            await store.SetRoleAsync(account, RoleAudit(account) with { Detail = $"{account.Name}: no role" });
            revocations.Apply(account);
        }
    }

    private AuditEntry RoleAudit(Account account) => accounts.Audit(Actors.Service, "account.role", account) with
    {
        Detail = $"{account.Name}: {account.Role.ToString().ToLowerInvariant()}",
    };

    private async Task<Account> AddAsync(string externalId, string name, Role role)
    {
        var stem = Names.Visible(name, AccountService.MostNameCharacters - SuffixCharacters - 1).TrimStart('(', ' ');
        var isFree = stem.Length > 0 && await store.FindByNameAsync(stem) is null;
        var id = Ids.New(Ids.Account);
        var account = new Account(
            id, isFree ? stem : $"{stem} {id[^SuffixCharacters..]}".Trim(), role, "", AccountService.NewSecret(),
            clock.GetUtcNow())
        {
            ExternalId = externalId,
        };
        await store.AddAsync(account, role == Role.Traveler ? null : RoleAudit(account));
        return account;
    }
}
