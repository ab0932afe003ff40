using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Dta.Market.Server;

/// <summary>Adds to the OpenAPI document what the routes' signatures do not show.</summary>
internal static class ApiDescription
{
    private const string Bearer = "bearer";

    public static void Configure(OpenApiOptions options)
    {
        options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info.Title = "Dta.Market";
            document.Info.Description = "A market for bottleneck permits. Errors are problem details (RFC 9457).";
            document.AddComponent(
                Bearer, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = Bearer });
            return Task.CompletedTask;
        });
        options.AddOperationTransformer((operation, context, _) =>
        {
            var metadata = context.Description.ActionDescriptor.EndpointMetadata;
            if (!metadata.OfType<IAllowAnonymous>().Any())
            {
                var role = metadata.OfType<IAuthorizeData>().Select(rule => rule.Roles)
                    .OfType<string>().FirstOrDefault();
                operation.Description = $"Roles: {role?.ToLowerInvariant().Replace(",", ", ") ?? "traveler, manager"}.";
                operation.Security = [new() { [new OpenApiSecuritySchemeReference(Bearer, context.Document)] = [] }];
            }

            operation.Responses ??= [];
            operation.Responses["default"] = new OpenApiResponse { Description = "A problem detail." };
            return Task.CompletedTask;
        });
    }
}
