using System.Collections.Concurrent;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Portal.Http;

namespace Portal.Api.OpenApi;

/// <summary>
/// The OpenAPI document, and the page that lets people try it. Both need a sign-in, and load nothing from elsewhere.
/// Each route is described where it is mapped.
/// </summary>
internal static class OpenApiSetup
{
    private const string DocumentPath = "api/openapi.json";
    private const string Title = "Portal API";
    private const string SecurityScheme = "token";

    public static IServiceCollection AddApiReference(this IServiceCollection services) =>
        services.AddOpenApi(options =>
        {
            var named = new ConcurrentDictionary<string, Type>();
            options.CreateSchemaReferenceId = type => SchemaName(type, named);
            options.AddSchemaTransformer<BodySchemaTransformer>();
            options.AddOperationTransformer<CommonOperationTransformer>();
            options.AddDocumentTransformer(DescribeDocument);
        });

    public static void MapApiReference(this WebApplication app)
    {
        app.MapOpenApi(DocumentPath);
        app.UseSwaggerUI(page =>
        {
            page.RoutePrefix = "api-docs";
            page.DocumentTitle = Title;
            page.SwaggerEndpoint($"../{DocumentPath}", Title);
            page.EnableDeepLinking();
            page.EnableTryItOutByDefault();
        });
    }

    /// <summary><c>JobBody</c> is named Job, and <c>PageBody&lt;JobBody&gt;</c> PageOfJob.</summary>
    private static string? SchemaName(JsonTypeInfo info, ConcurrentDictionary<string, Type> named)
    {
        var name = OpenApiOptions.CreateDefaultSchemaReferenceId(info)?.Replace("Body", "", StringComparison.Ordinal);
        var type = Nullable.GetUnderlyingType(info.Type) ?? info.Type;

        // The framework would silently describe both types as the first.
        return name is null || named.GetOrAdd(name, type) == type
            ? name
            : throw new InvalidOperationException($"{type} and {named[name]} are both the schema {name}: rename one.");
    }

    private static Task DescribeDocument(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellation
    )
    {
        document.Info = new()
        {
            Title = Title,
            Version = RootEndpoints.Version,
            Description =
                "Routes under `/api/v3` are Genie's, and those under `/api/portal` are Portal's own. "
                + "Requests from this page are real, and are made as whoever is signed in.",
        };
        document.Tags = ApiTags.InOrder.Select(name => new OpenApiTag { Name = name }).ToHashSet();
        document.AddComponent<IOpenApiSecurityScheme>(
            SecurityScheme,
            new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "A token. It also works as the Basic password.",
            }
        );
        document.Security = [new() { [new OpenApiSecuritySchemeReference(SecurityScheme, document)] = [] }];
        return Task.CompletedTask;
    }
}
