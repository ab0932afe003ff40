using System.Collections;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace Dta.Import;

/// <summary>
/// Finds the parts of an HDF5 file that may lead to other files, without opening those. PureHDF follows them as soon as
/// it lists or reads, and has no setting against it, so its internal headers are read here.
/// </summary>
internal static class OutsideLinks
{
    private const BindingFlags AnyMember = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Whether a group has a link into another file, or a dataset keeps its values in one.</summary>
    public static bool In(IH5Object part) =>
        Messages(part, "ExternalFileListMessage").Any() || HasLink(part, "ExternalLinkInfo");

    /// <summary>Whether a group names a member by a path, which may go through any other group and its links.</summary>
    public static bool SoftIn(IH5Object part) => HasLink(part, "SoftLinkInfo")
        || SymbolTableEntries(part).Any(entry => Get(entry, "ScratchPad")?.GetType().Name == "SymbolicLinkScratchPad");

    // A group of many links keeps them in an index; an address of all ones says that it has none.
    private static bool HasLink(IH5Object part, string kind) => Messages(part, "LinkInfoMessage")
        .Where(index => (ulong)Get(index, "BTree2NameIndexAddress")! != ulong.MaxValue)
        .SelectMany(index => List(part, "EnumerateLinkMessagesFromLinkInfoMessage", index))
        .Concat(Messages(part, "LinkMessage"))
        .Any(link => Get(link, "LinkInfo")!.GetType().Name == kind);

    // The members of a group in the format before HDF5 1.8. Its parent holds a second pointer to them.
    private static IEnumerable<object> SymbolTableEntries(IH5Object part) => part is not NativeGroup native ? [] :
        from table in Messages(native, "SymbolTableMessage")
            .Append(typeof(NativeGroup).GetField("_scratchPad", AnyMember)!.GetValue(native)).OfType<object>()
        from node in List(native, "EnumerateSymbolTableNodes", TreeOf(native, table))
        from entry in ((IEnumerable)Get(node, "GroupEntries")!).Cast<object>()
        select entry;

    private static object TreeOf(NativeGroup group, object table)
    {
        var read = table.GetType().GetMethod("GetBTree1", AnyMember)!;
        var readKey = typeof(NativeGroup).GetMethod("DecodeGroupKey", AnyMember)!
            .CreateDelegate(read.GetParameters()[0].ParameterType, group);
        return Call(read, table, readKey)!;
    }

    private static IEnumerable<object> Messages(IH5Object part, string kind) =>
        ((IEnumerable)Get(Get(part, "Header")!, "HeaderMessages")!).Cast<object>()
            .Select(entry => Get(entry, "Data")!).Where(message => message.GetType().Name == kind);

    private static IEnumerable<object> List(IH5Object group, string method, object argument) =>
        ((IEnumerable)Call(typeof(NativeGroup).GetMethod(method, AnyMember)!, group, argument)!).Cast<object>();

    private static object? Get(object owner, string property) =>
        Call(owner.GetType().GetProperty(property, AnyMember)!.GetMethod!, owner);

    private static object? Call(MethodInfo method, object owner, params object[] arguments) =>
        method.Invoke(owner, BindingFlags.DoNotWrapExceptions, null, arguments, null);
}
