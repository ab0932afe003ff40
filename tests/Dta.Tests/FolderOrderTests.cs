using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Dta.Tests;

/// <summary>
/// The library's folders refer to one another in one direction. They share a namespace and some partial types, so the
/// references are read from the compiled library, and each is placed by its debugging symbols.
/// </summary>
public sealed partial class FolderOrderTests
{
    private static readonly string Library = Path.Combine(Repository.Root, "src", "Dta");

    private static readonly Dictionary<string, string> FolderOfType = DeclaredTypes();

    [Fact]
    public void A_folder_uses_only_those_listed_before_it_in_the_architecture_page()
    {
        var page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "architecture.md"));
        var section = page.Split("\n## ").Single(part => part.StartsWith("The library", StringComparison.Ordinal));
        var order = TableRow().Matches(section.Split("\n### ")[0]).Select(row => row.Groups[1].Value).ToList();
        using var library = ModuleDefinition.ReadModule(
            typeof(Scenario).Assembly.Location, new ReaderParameters { ReadSymbols = true });

        var uses = library.GetTypes().SelectMany(Uses)
            .Select(use => (use.From, To: FolderOf(use.Used), use.Used.Name, use.User))
            .Where(use => use.From is not null && use.To is not null).ToList();

        Assert.Equal(order.Order(), uses.Select(use => use.From).Distinct().Order());
        var backwards = uses.Where(use => order.IndexOf(use.To!) > order.IndexOf(use.From!))
            .Select(use => $"{use.From} uses {use.To}: {use.Name} in {use.User}").Distinct().ToList();
        Assert.True(backwards.Count == 0, string.Join('\n', backwards));
    }

    private static IEnumerable<(string? From, MemberReference Used, string User)> Uses(TypeDefinition type)
    {
        // A field that the compiler made may belong to another folder's part of a partial type.
        var declared = type.Fields.Where(field => !field.Name.StartsWith('<') && !type.FullName.Contains('<'))
            .Select(field => field.FieldType).Concat(type.Interfaces.Select(face => face.InterfaceType))
            .Append(type.BaseType).OfType<MemberReference>();
        return declared.Select(used => (From: FolderOf(type), Used: used)).Concat(type.Methods.SelectMany(Uses))
            .SelectMany(use => Parts(use.Used), (use, part) => (use.From, part, type.FullName));
    }

    private static IEnumerable<(string? From, MemberReference Used)> Uses(MethodDefinition method)
    {
        var folder = method.IsAbstract ? FolderOf(method.DeclaringType) : SourceOf(method);
        foreach (var type in method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType))
        {
            yield return (folder, type);
        }

        // A constructor holds the initialisers of every part of its type.
        var points = method.DebugInformation.SequencePoints.ToLookup(point => point.Offset);
        foreach (var instruction in method.Body?.Instructions ?? [])
        {
            folder = points[instruction.Offset].Select(point => FolderOf(point.Document.Url)).FirstOrDefault(folder);
            if (instruction.Operand is MemberReference used)
            {
                yield return (folder, used);
            }
        }
    }

    /// <summary>A reference and all that it is made of, such as the items of a list.</summary>
    private static IEnumerable<MemberReference> Parts(MemberReference used) =>
        ((used as IGenericInstance)?.GenericArguments ?? [])
            .Append((used as TypeSpecification)?.ElementType).Append(used.DeclaringType)
            .OfType<MemberReference>().SelectMany(Parts).Append(used);

    private static string? FolderOf(MemberReference used) => used switch
    {
        MethodDefinition { IsConstructor: false } method => SourceOf(method),
        TypeDefinition { IsNested: true } type => FolderOf(type.DeclaringType),
        TypeDefinition type => FolderOfType.GetValueOrDefault(type.FullName.Split('`')[0]),
        _ => null,
    };

    private static string? SourceOf(MethodDefinition method) =>
        method.DebugInformation.SequencePoints.Select(point => FolderOf(point.Document.Url)).FirstOrDefault();

    /// <summary>Null for generated code.</summary>
    private static string? FolderOf(string file) =>
        file.Replace('\\', '/').Split("src/Dta/") is [.., _, var inside]
        && inside.Split('/') is [not ("obj" or "bin") and var folder, _, ..]
            ? folder
            : null;

    /// <summary>A partial type belongs to the folder of the file that bears its name.</summary>
    private static Dictionary<string, string> DeclaredTypes() =>
        (from file in Directory.EnumerateFiles(Library, "*.cs", SearchOption.AllDirectories)
         let folder = FolderOf(file)
         where folder is not null
         let text = File.ReadAllText(file)
         from declaration in Declaration().Matches(text)
         let name = declaration.Groups[1].Value
         orderby name != Path.GetFileNameWithoutExtension(file)
         group folder by $"{Namespace().Match(text).Groups[1].Value}.{name}")
        .ToDictionary(type => type.Key, type => type.First());

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex TableRow();

    [GeneratedRegex(
        @"^(?:public|internal)[a-z ]* (?:class|record|struct|enum|interface) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();
}
