namespace Dta.Market.Server;

/// <summary>The embedded database. It holds password hashes and keys, so only its owner may read it.</summary>
internal static class DataFolder
{
    public static string DatabasePath(ServiceSettings settings) =>
        Path.GetFullPath(Path.Combine(settings.DataDirectory, "market.db"));

    /// <summary>The database that the settings name: PostgreSQL if there is a connection string.</summary>
    public static Database Open(ServiceSettings settings)
    {
        try
        {
            return settings.HasPostgres
                ? new PostgresDatabase(settings.ConnectionStrings.Postgres!)
                : new SqliteDatabase(DatabasePath(settings));
        }
        catch (ArgumentException error)
        {
            throw new InvalidDataException(
                $"ConnectionStrings:Postgres should read Host=…;Database=…;Username=…. {error.Message}", error);
        }
    }

    /// <summary>Creates the folder and keeps other processes out of it until the result is disposed.</summary>
    public static FileStream Claim(ServiceSettings settings)
    {
        var folder = PrivateFiles.CreateFolder(settings.DataDirectory, IsOwnFile);
        FileStream claim;
        try
        {
            claim = new FileStream(
                Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error)
        {
            throw new IOException(
                $"Cannot lock {folder}. Stop the dta-market that uses it, or give another --DataDirectory.", error);
        }

        if (!File.Exists(DatabasePath(settings)))
        {
            // SQLite takes an empty file as a new database.
            PrivateFiles.CreateFile(DatabasePath(settings));
        }

        return claim;
    }

    private static bool IsOwnFile(string name) =>
        name == "lock" || name.StartsWith("market.db", StringComparison.Ordinal);
}
