using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;

namespace Dta.Market.Server;

/// <summary>What an operator runs beside the service. Each command takes the service's own settings.</summary>
internal static class Commands
{
    private const string Usage = """
        dta-market [SETTINGS]                       run the service
        dta-market backup FILE [SETTINGS]           copy the database to a new file, also while the service runs
        dta-market restore FILE [SETTINGS]          copy a backup into an empty database
        dta-market move-to-postgres [SETTINGS]      copy the embedded database into an empty PostgreSQL database
        dta-market reset-password NAME [SETTINGS]   give an account a new random password, and print it

        --urls URL                         where to listen (http://localhost:5080)
        --DataDirectory FOLDER             where the embedded database lives (./data)
        --Manager:Password TEXT            create the account `manager` if there is no manager
        --ConnectionStrings:Postgres TEXT  keep the data in PostgreSQL
        --ConnectionStrings:Redis TEXT     join a cluster; needs PostgreSQL

        docs/operation.md lists every setting.
        """;

    public static bool IsCommand(string first) =>
        first is "--help" or "-h" or "--version" || !(first.StartsWith('-') || first.Contains('='));

    public static async Task RunAsync(string[] args) => Console.WriteLine(args switch
    {
        ["--version"] => typeof(Commands).Assembly.GetName().Version!.ToString(3),
        _ when args.Any(word => word is "--help" or "-h") => Usage,
        ["backup", [not '-', ..] file, .. var rest] => await BackUpAsync(file, Settings(rest)),
        ["restore", [not '-', ..] file, .. var rest] => await RestoreAsync(file, Settings(rest)),
        ["move-to-postgres", .. var rest] => await MoveAsync(Settings(rest)),
        ["reset-password", [not '-', ..] name, .. var rest] => await ResetPasswordAsync(name, Settings(rest)),
        _ => throw new InvalidDataException($"'{args[0]}' is not a command, or lacks its argument.\n\n{Usage}"),
    });

    private static ServiceSettings Settings(string[] args) =>
        ServiceSettings.Read(Node.CreateBuilder(args).Configuration);

    private static async Task<string> BackUpAsync(string file, ServiceSettings settings)
    {
        if (File.Exists(file))
        {
            throw new IOException($"{file} exists. Name a new file.");
        }

        await using var source = OpenExisting(settings);

        // Only a whole backup ever has the name that was asked for.
        var partial = $"{file}.{Environment.ProcessId}.partial";
        PrivateFiles.CreateFile(partial);
        try
        {
            long rows;
            await using (var target = new SqliteDatabase(partial))
            {
                rows = await DatabaseCopy.RunAsync(source, target);
            }

            File.Move(partial, file);
            return $"Backed up {rows} rows to {file}.";
        }
        finally
        {
            File.Delete(partial);
        }
    }

    private static async Task<string> RestoreAsync(string file, ServiceSettings settings)
    {
        var rows = await CopyThroughScratchAsync(settings, async scratch =>
        {
            File.Copy(file, scratch);
            await using var copy = new SqliteDatabase(scratch);
            if (await copy.ReadAsync(Schema.VersionOfAsync) == 0)
            {
                throw new InvalidDataException($"{file} is not a backup made by `dta-market backup`.");
            }
        });
        return $"Restored {rows} rows from {file}.";
    }

    /// <summary>Fills the settings' database by way of a scratch file, where older data is migrated.</summary>
    private static async Task<long> CopyThroughScratchAsync(ServiceSettings settings, Func<string, Task> writeScratch)
    {
        var folder = Directory.CreateTempSubdirectory("dta-market-");
        try
        {
            var scratch = Path.Combine(folder.FullName, "copy.db");
            await writeScratch(scratch);
            await using var source = new SqliteDatabase(scratch);
            await Schema.MigrateAsync(source);
            await using var claim = settings.HasPostgres ? null : DataFolder.Claim(settings);
            await using var target = DataFolder.Open(settings);
            return await DatabaseCopy.RunAsync(source, target);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<string> MoveAsync(ServiceSettings settings)
    {
        if (!settings.HasPostgres)
        {
            throw new InvalidDataException("Name the target with --ConnectionStrings:Postgres.");
        }

        // The lock proves that the service has stopped: a bid taken after the copy would be left behind.
        var path = ExistingPath(settings);
        await using var claim = DataFolder.Claim(settings);
        var rows = await CopyThroughScratchAsync(settings, async scratch =>
        {
            await using var source = new SqliteDatabase(path);
            await using var copy = new SqliteDatabase(scratch);
            await DatabaseCopy.RunAsync(source, copy);
        });
        return $"Copied {rows} rows to PostgreSQL. {path} is unchanged.";
    }

    private static async Task<string> ResetPasswordAsync(string name, ServiceSettings settings)
    {
        await using var database = OpenExisting(settings);
        if (await database.ReadAsync(Schema.VersionOfAsync) < Schema.Version)
        {
            throw new InvalidDataException("The database is from an older version. Start this version on it once.");
        }

        var store = new AccountStore(database);
        var account = await store.FindByNameAsync(name) ?? throw RefusedException.NotFound("account");
        var password = AccountService.NewSecret();
        var hasher = new PasswordHasher<Account>(Options.Create(new PasswordHasherOptions()));
        await new AccountService(store, hasher, TimeProvider.System)
            .SetPasswordAsync(account, password, Actors.Operator);
        return $"The password of {account.Name} is now {password}";
    }

    private static Database OpenExisting(ServiceSettings settings) =>
        settings.HasPostgres ? DataFolder.Open(settings) : new SqliteDatabase(ExistingPath(settings));

    private static string ExistingPath(ServiceSettings settings)
    {
        var path = DataFolder.DatabasePath(settings);
        return File.Exists(path) ? path : throw new IOException($"There is no {path}. Check --DataDirectory.");
    }
}
