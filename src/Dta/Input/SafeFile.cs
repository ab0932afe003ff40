namespace Dta;

/// <summary>Writes a file beside its target and then renames it, so that a failure leaves the old one whole.</summary>
internal static class SafeFile
{
    public static void Write(string path, Action<Stream> write)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
        {
            throw new InputException($"\"{path}\"", "This is not the name of a file.", "Name a file to write.");
        }

        var target = Path.GetFullPath(path);
        var draft = $"{target}.{Path.GetRandomFileName()}.tmp";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            using (var stream = File.Create(draft))
            {
                write(stream);
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    public static InputException CannotWrite(string path, Exception cause) =>
        new(path, $"It cannot be written: {cause.Message}", "Choose a place with free space that you may write to.");
}
