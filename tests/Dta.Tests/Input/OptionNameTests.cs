using System.Reflection;
using System.Text.RegularExpressions;

namespace Dta.Tests.Input;

public sealed partial class OptionNameTests
{
    private static readonly OptionName[] All =
        [.. typeof(Spelled).GetFields().Select(field => (OptionName)field.GetValue(null)!)];

    [Fact]
    public void Only_one_file_of_the_library_spells_a_flag()
    {
        string[] ofOtherTools = ["--bbox", "--plain-output-prefix"];
        var library = Path.Combine(Repository.Root, "src", "Dta");
        var files =
            from path in Directory.EnumerateFiles(library, "*.cs", SearchOption.AllDirectories)
            let name = Path.GetRelativePath(library, path).Replace('\\', '/')
            where name.Split('/')[0] is not ("bin" or "obj")
            where File.ReadLines(path).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal))
                .SelectMany(line => FlagInText().Matches(line)).Any(flag => !ofOtherTools.Contains(flag.Value))
            select name;

        Assert.Equal(["Input/Spelled.cs"], files);
    }

    [Fact]
    public void Every_name_for_a_programmer_is_a_public_member()
    {
        var members = typeof(Scenario).Assembly.GetExportedTypes()
            .SelectMany(type => type.GetMembers(), (type, member) => (Type: type, Member: member)).ToArray();
        var names = members.Select(each => $"{each.Type.Name}.{each.Member.Name}").ToHashSet();
        foreach (var method in members.Select(each => each.Member).OfType<MethodInfo>())
        {
            var parameters = method.GetParameters();
            names.Add($"{method.Name}({string.Join(", ", parameters.Where(p => !p.IsOptional).Select(p => p.Name))})");
            names.UnionWith(parameters.Select(parameter => $"{parameter.Name}: true"));
        }

        Assert.All(All, option => Assert.Contains(option.Member, names));
    }

    [Fact]
    public void Each_reader_gets_the_option_and_its_value_as_they_would_write_them()
    {
        static string[] Spellings(OptionName option) =>
            [option.For(Audience.Library), option.For(Audience.Command), option.For(Audience.Service)];

        Assert.Equal(["SolveOptions.RegionSize", "--region-size", "regionSize"], Spellings(Spelled.RegionSize));
        Assert.Equal(
            ["SolveOptions.Method = SolveMethod.DantzigWolfe", "--method dantzig-wolfe", "method: dantzig-wolfe"],
            Spellings(Spelled.SolveMethod.Set(SolveMethod.DantzigWolfe)));
        Assert.Equal(
            ["ImportOptions.DemandByNode = false", "--demand-by zone", "dta import --demand-by zone"],
            Spellings(Spelled.DemandByNode.Set("zone", "false")));
    }

    [Fact]
    public void A_program_is_told_of_properties()
    {
        var refusal = Assert.Throws<InputException>(() =>
            Optimizer.Solve(Scenario.BuiltIn("corridor"), new SolveOptions { Fifo = true }));

        Assert.Equal(
            "SolveOptions.Fifo: It does not apply to auto. "
            + "Remove it, or use SolveOptions.Method = SolveMethod.Rolling.",
            refusal.Message);
    }

    // After a quotation mark, so that a decrement is not taken for one.
    [GeneratedRegex("""(?<=".*)(?<!-)--[a-z]+(-[a-z]+)*""")]
    private static partial Regex FlagInText();
}
