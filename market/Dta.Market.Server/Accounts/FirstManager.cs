namespace Dta.Market.Server;

/// <summary>There is no default password. Whoever can read the service's output creates the first manager.</summary>
internal sealed partial class FirstManager(
    AccountStore store, AccountService accounts, ServiceSettings settings, ILogger<FirstManager> logger)
{
    public static void Announce(IEnumerable<string> urls, string? setupToken)
    {
        var address = new UriBuilder(urls.First());
        address.Host = address.Host is "0.0.0.0" or "[::]" ? "localhost" : address.Host;
        Console.WriteLine(setupToken is null
            ? $"\nDta.Market is ready at {address.Uri}\n"
            : $"\nDta.Market is ready. Create its manager with this link, which works once:\n\n  " +
                $"{address.Uri}setup#token={setupToken}\n");
    }

    /// <summary>Creates the manager from the settings, or returns a set-up token if one is needed.</summary>
    public async Task<string?> PrepareAsync()
    {
        if (settings.Accounts.HashIterations < AccountSettings.DefaultHashIterations)
        {
            LogWeakHashing(logger, settings.Accounts.HashIterations);
        }

        if (await store.HasManagerAsync())
        {
            return null;
        }

        if (settings.Manager.Password is { Length: > 0 } password)
        {
            try
            {
                await AddAsync(accounts.Create("manager", password, Role.Manager));
                return null;
            }
            catch (RefusedException error) when (error.Refusal != Refusal.Unavailable)
            {
                throw new InvalidDataException($"Manager:Password cannot create `manager`: {error.Message}");
            }
        }

        var token = AccountService.NewSecret();
        await store.AddSetupTokenAsync(token);
        return token;
    }

    public async Task<Account> RedeemAsync(string? token, string? name, string? password) =>
        await store.IsSetupTokenAsync(token ?? "")
            && accounts.Create(name, password, Role.Manager) is var account
            && await AddAsync(account)
            ? account
            : throw new RefusedException(
                Refusal.Forbidden, "This link is wrong or has been used. Use the one that the service printed.");

    private Task<bool> AddAsync(Account account) =>
        store.AddFirstManagerAsync(account, accounts.Audit(Actors.Operator, "manager.add", account));

    [LoggerMessage(LogLevel.Warning, "Passwords are hashed with only {Iterations} iterations. That is for tests only")]
    private static partial void LogWeakHashing(ILogger logger, int iterations);
}
