namespace Dta;

/// <summary>Who reads the library's messages.</summary>
internal enum Audience
{
    Library,
    Command,
    Service,
}

/// <summary>An option as each reader of a message would write it. As text, it is the current audience's.</summary>
/// <param name="Flag">The command's flag.</param>
/// <param name="Member">The library's property, method or parameter.</param>
/// <param name="Field">The service's JSON or query field; where it has none, the command that has the option.</param>
internal sealed record OptionName(string Flag, string Member, string Field)
{
    /// <summary>A process has one kind of reader, so the command and the service set this as they start.</summary>
    public static Audience Audience { get; set; }

    public static implicit operator string(OptionName option) => option.ToString();

    public string For(Audience audience) => audience switch
    {
        Audience.Command => Flag,
        Audience.Service => Field,
        _ => Member,
    };

    /// <summary>The option with a value, given as the command takes it and as C# does.</summary>
    public OptionName Set(string word, string code) => new(
        $"{Flag} {word}",
        $"{Member} = {code}",
        Field.EndsWith(Flag, StringComparison.Ordinal) ? $"{Field} {word}" : $"{Field}: {word}");

    /// <summary>The option with any one of these values.</summary>
    public OptionName Set<T>(params T[] values)
        where T : struct, Enum => Set(
            string.Join(" or ", values.Select(Words.Of)),
            string.Join(" or ", values.Select(value => $"{typeof(T).Name}.{value}")));

    public override string ToString() => For(Audience);
}
