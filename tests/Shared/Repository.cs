namespace Dta.Tests;

/// <summary>Where the checkout, its built programs and the reference data beside it are.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A path in the reference data, which is not part of the repository and may be absent.</summary>
    public static string Reference(string relativePath) =>
        Path.GetFullPath(Path.Combine(
            Environment.GetEnvironmentVariable("DTA_REFERENCE_DATA") ?? Path.Combine(Root, "..", "shared"),
            relativePath));

    /// <summary>The assembly that a project built in the same configuration as the caller.</summary>
    public static string Built(string project, string assembly)
    {
        var output = new DirectoryInfo(AppContext.BaseDirectory);
        return Path.Combine(Root, project, "bin", output.Parent!.Name, output.Name, assembly + ".dll");
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "global.json")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("Run this from a checkout of Dta.Market.");
        }

        return folder.FullName;
    }
}

/// <summary>A folder that is deleted with its owner.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("dta-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
