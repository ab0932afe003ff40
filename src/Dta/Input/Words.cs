using System.Text.Json;

namespace Dta;

/// <summary>Enum values as files, routes and the command line spell them: <c>dantzig-wolfe</c>.</summary>
internal static class Words
{
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static IEnumerable<string> All<T>()
        where T : struct, Enum => Enum.GetValues<T>().Select(Of);

    public static T? Parse<T>(string? word)
        where T : struct, Enum =>
        Enum.GetValues<T>().Cast<T?>()
            .FirstOrDefault(value => Of(value!.Value).Equals(word, StringComparison.OrdinalIgnoreCase));
}
