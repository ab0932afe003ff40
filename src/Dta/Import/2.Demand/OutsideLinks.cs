using System.Collections;
using System.Reflection;
using PureHDF;

namespace Dta.Import;

/// <summary>
/// Finds the parts of an HDF5 file that name other files, without opening those. PureHDF follows them as soon as it
/// lists or reads, and has no setting against it, so its internal headers are read here.
/// </summary>
internal static class OutsideLinks
{
    private const BindingFlags AnyMember = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Whether a group has a link into another file, or a dataset keeps its values in one.</summary>
    public static bool In(IH5Object part) => Messages(part).Any(message => message.GetType().Name switch
    {
        "ExternalFileListMessage" => true,
        "LinkMessage" => IsExternal(message),

        // A group of many links keeps them in an index; an address of all ones says that it has none.
        "LinkInfoMessage" => (ulong)Get(message, "BTree2NameIndexAddress") != ulong.MaxValue
            && IndexedLinks(part, message).Any(IsExternal),
        _ => false,
    });

    private static bool IsExternal(object link) => Get(link, "LinkInfo").GetType().Name == "ExternalLinkInfo";

    private static IEnumerable<object> Messages(IH5Object part) =>
        ((IEnumerable)Get(Get(part, "Header"), "HeaderMessages")).Cast<object>().Select(entry => Get(entry, "Data"));

    private static IEnumerable<object> IndexedLinks(IH5Object group, object index) =>
        (IEnumerable<object>)typeof(PureHDF.VOL.Native.NativeGroup)
            .GetMethod("EnumerateLinkMessagesFromLinkInfoMessage", AnyMember)!.Invoke(group, [index])!;

    private static object Get(object owner, string property) => owner.GetType().GetProperty(property, AnyMember)!
        .GetValue(owner, BindingFlags.DoNotWrapExceptions, null, null, null)!;
}
