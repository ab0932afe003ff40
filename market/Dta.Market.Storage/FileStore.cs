namespace Dta.Market.Storage;

internal sealed record StoredFile(string Name, byte[] Body);

/// <summary>Checkpoints and results, by the id of the round or solve that owns them.</summary>
internal sealed class FileStore(Database database)
{
    public const string Checkpoint = "checkpoint";

    public static Task PutAsync(Session session, string owner, IEnumerable<StoredFile> files) =>
        session.ExecuteManyAsync(
            "INSERT INTO files VALUES ($1, $2, $3) ON CONFLICT (owner, name) DO UPDATE SET body = excluded.body",
            files.Select(file => new object?[] { owner, file.Name, file.Body }));

    public static Task DropCheckpointAsync(Session session, string owner) => DropAsync(session, owner, Checkpoint);

    public static Task DropAsync(Session session, string owner, string name) =>
        session.ExecuteAsync("DELETE FROM files WHERE owner = $1 AND name = $2", owner, name);

    public static Task DropAllAsync(Session session, string owner) =>
        session.ExecuteAsync("DELETE FROM files WHERE owner = $1", owner);

    public static Task<byte[]?> FindAsync(Session session, string owner, string name) =>
        session.FindAsync("SELECT body FROM files WHERE owner = $1 AND name = $2", row => row.Bytes(), owner, name);

    public Task<byte[]?> FindAsync(string owner, string name) =>
        database.ReadAsync(session => FindAsync(session, owner, name));
}
