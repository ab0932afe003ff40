using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Dta.Market.Server;

/// <summary>Files that only the service's own user can read.</summary>
internal static class PrivateFiles
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>
    /// Creates the folder if it is missing, and returns its full path. On Unix, SQLite gives its log the permissions of
    /// the database. On Windows the log takes the folder's, so an existing folder is narrowed too, unless it also holds
    /// files that are not ours.
    /// </summary>
    public static string CreateFolder(string path, Func<string, bool> isOwnFile)
    {
        if (!OperatingSystem.IsWindows())
        {
            return Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute).FullName;
        }

        var folder = Directory.CreateDirectory(path);
        if (folder.EnumerateFileSystemInfos().All(entry => isOwnFile(entry.Name)))
        {
            folder.SetAccessControl(
                ForOwner<DirectorySecurity>(InheritanceFlags.ContainerInherit | InheritanceFlags.ObjectInherit));
        }

        return folder.FullName;
    }

    public static void CreateFile(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            new FileInfo(path).Create(
                FileMode.CreateNew, FileSystemRights.Write, FileShare.None, bufferSize: 1, FileOptions.None,
                ForOwner<FileSecurity>(InheritanceFlags.None)).Dispose();
        }
        else
        {
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            options.UnixCreateMode = OwnerOnly;
            new FileStream(path, options).Dispose();
        }
    }

    // Administrators stand for root, who can read the files on Unix too.
    [SupportedOSPlatform("windows")]
    private static T ForOwner<T>(InheritanceFlags inheritance)
        where T : FileSystemSecurity, new()
    {
        var security = new T();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        using var user = WindowsIdentity.GetCurrent();
        foreach (var who in (SecurityIdentifier[])[user.User!, new(WellKnownSidType.BuiltinAdministratorsSid, null)])
        {
            security.AddAccessRule(
                new(who, FileSystemRights.FullControl, inheritance, PropagationFlags.None, AccessControlType.Allow));
        }

        return security;
    }
}
