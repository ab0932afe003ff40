namespace Dta.Market.Server;

/// <summary>
/// Compresses the large replies. They hold no secret; one that does must stay out, since its compressed size could
/// give the secret away (BREACH).
/// </summary>
internal static class Compression
{
    public static void AddCompression(this IServiceCollection services) =>
        services.AddResponseCompression(options => options.EnableForHttps = true);

    public static void UseCompression(this WebApplication app) =>
        app.UseWhen(context => IsLarge(context.Request.Path), branch => branch.UseResponseCompression());

    private static bool IsLarge(PathString path) =>
        path.StartsWithSegments("/assets") || (path.Value is { } text
            && (text.EndsWith("/offers", StringComparison.Ordinal) || text.EndsWith("/map", StringComparison.Ordinal)
                || text.Contains("/congestion", StringComparison.Ordinal)));
}
