namespace Dta.Market.Server;

internal static class WebClient
{
    private static readonly string[] ServicePaths = ["/api", "/hubs", "/openapi", "/healthz"];

    /// <summary>Serves the built client. It routes by path, so each of its pages is <c>index.html</c>.</summary>
    public static void UseWebClient(this WebApplication app)
    {
        app.Use((context, next) =>
        {
            var path = context.Request.Path;
            if (!Path.HasExtension(path.Value) && !ServicePaths.Any(prefix => path.StartsWithSegments(prefix)))
            {
                context.Request.Path = "/index.html";
            }

            return next(context);
        });
        app.UseStaticFiles(new StaticFileOptions
        {
            // The name of an asset holds a hash of its content.
            OnPrepareResponse = file => file.Context.Response.Headers.CacheControl =
                file.Context.Request.Path.StartsWithSegments("/assets") ? "max-age=31536000, immutable" : "no-cache",
        });
    }
}
