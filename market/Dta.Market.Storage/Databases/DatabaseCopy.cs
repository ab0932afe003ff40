namespace Dta.Market.Storage;

/// <summary>Copies between any two databases. Backup, restore and the move to PostgreSQL are all this.</summary>
internal static class DatabaseCopy
{
    /// <summary>
    /// Copies one moment of the source into an unused target, all or nothing, and counts the rows. The copy keeps the
    /// source's schema version, so a backup made just before an upgrade still opens in the older program.
    /// </summary>
    /// <exception cref="InvalidDataException">The source is empty or too new, or the target is in use.</exception>
    public static Task<long> RunAsync(Database source, Database target) => source.SnapshotAsync(async from =>
    {
        // Each side waits in its transaction for as long as the other takes.
        await from.ExecuteAsync(source.AllowLongTransaction);
        var version = await Schema.VersionOfAsync(from);
        if (version == 0)
        {
            throw new InvalidDataException("The source holds no Dta.Market data. Check its path or connection string.");
        }

        var tables = await Schema.Tables.ToAsyncEnumerable()
            .Where(async (table, _) => await from.CountAsync(source.CountTablesNamed, table) > 0).ToListAsync();
        await Schema.MigrateAsync(target, version);
        return await target.WriteAsync(async to =>
        {
            await to.ExecuteAsync(target.AllowLongTransaction);
            await to.ExecuteAsync(target.TakeGlobalLock);
            await RequireUnusedAsync(to, tables);
            var rows = 0L;
            foreach (var table in tables)
            {
                rows += await CopyTableAsync(from, to, table);
            }

            return rows;
        });
    });

    private static async Task RequireUnusedAsync(Session target, List<string> tables)
    {
        // A service that was started once, and never used, has written only these.
        string[] leftovers = ["setup_tokens", "protection_keys"];
        foreach (var table in tables)
        {
            if (leftovers.Contains(table))
            {
                await target.ExecuteAsync($"DELETE FROM {table}");
            }
            else if (await target.CountAsync($"SELECT COUNT(*) FROM {table}") > 0)
            {
                throw new InvalidDataException(
                    $"The target already holds {table}. Nothing was changed. Name an empty database or folder.");
            }
        }
    }

    private static async Task<long> CopyTableAsync(Session from, Session to, string table)
    {
        var rowsAtOnce = table is "files" or "documents" ? 1 : 5000;
        var copied = 0L;
        await foreach (var rows in from.StreamAsync($"SELECT * FROM {table}", row => row.Values()).Chunk(rowsAtOnce))
        {
            var places = string.Join(", ", rows[0].Select((_, i) => $"${i + 1}"));
            copied += await to.ExecuteManyAsync($"INSERT INTO {table} VALUES ({places})", rows);
        }

        return copied;
    }
}
