namespace Dta.Market.Server;

internal static class Filter
{
    /// <summary>The value that a query parameter names, or null if it was left out.</summary>
    public static T? Of<T>(string? text, string field)
        where T : struct, Enum =>
        string.IsNullOrEmpty(text) ? null
        : text.All(char.IsAsciiLetter) && Enum.TryParse<T>(text, ignoreCase: true, out var value) ? value
        : throw RefusedException.Field(
            field, $"Use one of: {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}.");
}
