using System.ComponentModel;
using System.Security.Claims;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Options;
using Portal.Api.OpenApi;
using Portal.Api.Storage;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Impact;
using Portal.Core.Storage;
using Portal.Core.Workflows;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;
using Portal.Http;

namespace Portal.Api.Workflows;

/// <summary>
/// The catalogue, under <c>/api/portal/workflows</c>. A version is a query parameter, since it may be any text, or
/// none.
/// </summary>
internal static class WorkflowEndpoints
{
    public const string Path = "api/portal/workflows";

    public const string ExampleInputs = """{"texts-sample": "true"}""";

    public static void MapWorkflows(this IEndpointRouteBuilder routes)
    {
        var workflows = routes.MapGroup(Path).WithTags(ApiTags.Workflows);
        workflows.MapGet("", ListAsync).WithSummary("List the installed workflows");
        workflows
            .MapPost("", InstallAsync)
            .WithSummary("Install a workflow or a dataset")
            .WithDescription(
                "Send a zip as the body, or as the one file of a multipart form. In JSON, give a git `url`, a `folder` on the server, or a zip as `file: files:PATH`."
            )
            .AcceptsJson<RepositoryBody>("""{"url": "/srv/git/workflow.git", "ref": "main"}""");
        workflows.MapGet("{id}", GetAsync).WithSummary("Read a workflow's inputs and outputs");
        workflows
            .MapPatch("{id}", SetEnabledAsync)
            .WithSummary("Enable or disable a version")
            .AcceptsJson<AvailabilityBody>("""{"enabled": true}""");
        workflows
            .MapGet("{id}/needs", async (string id, string? version, ClaimsPrincipal user, RemovalImpact impact) =>
                new RemovalNeedsBody(await impact.OfWorkflowAsync(user.ToCaller(), id, version))
            )
            .WithSummary("Say what needs a version");
        workflows.MapDelete("{id}", RemoveAsync).WithSummary("Remove a version");
        workflows
            .MapPost("{id}/runs", RunEndpoints.SubmitAsync)
            .WithSummary("Run a workflow")
            .WithDescription(
                "The fields are the inputs' ids. To upload files, send the same fields as a multipart form, or give `files:PATH`. "
                    + "The example is for `word-count`."
            )
            .AcceptsJson<Dictionary<string, string>>(ExampleInputs, isOptional: true);
        workflows
            .MapPost("{id}/validate", RunEndpoints.ValidateAsync)
            .WithSummary("Check a run's inputs, without running it")
            .AcceptsJson<Dictionary<string, string>>(ExampleInputs, isOptional: true);
        routes
            .MapGet("/api/portal/jobs/{id}/workflow", RunEndpoints.StatusAsync)
            .WithTags(ApiTags.MoreOnJobs)
            .WithSummary("Read a workflow run's steps, messages and downloads");
    }

    private static async Task<CatalogueBody> ListAsync(
        ClaimsPrincipal user,
        WorkflowCatalogue catalogue,
        DropFolder dropFolder
    )
    {
        var caller = user.ToCaller();
        await dropFolder.ScanIfAdminAsync(caller);

        return new CatalogueBody(
            (await catalogue.ListAsync(caller)).Select(WorkflowBody.Of),
            dropFolder.ProblemsFor(caller)
        );
    }

    private static async Task<FormBody> GetAsync(
        string id,
        string? version,
        ClaimsPrincipal user,
        WorkflowForms forms,
        CancellationToken cancellation
    ) => FormBody.Of(await forms.OpenAsync(user.ToCaller(), id, version, cancellation));

    private static async Task<Created<WorkflowBody>> InstallAsync(
        HttpContext context,
        WorkflowInstaller installer,
        DatasetInstaller inPlace,
        IOptions<WorkflowOptions> options,
        bool replace = false,
        [Description("The manifest's path in the package, if it is not the usual one.")] string? manifest = null
    )
    {
        const string Uploaded = "an upload";
        var caller = context.User.ToCaller();
        var request = context.Request;
        var cancellation = context.RequestAborted;
        WorkflowInstaller.RequireRight(caller);
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            options.Value.MaxPackageBytes + JsonBodies.MaxBytes;

        InstalledWorkflow? installed = null;
        if (request.HasJsonContentType())
        {
            var source = await request.ReadJsonAsync<RepositoryBody>();
            installed = await (
                source switch
                {
                    { Folder: { } folder } => inPlace.InstallFolderAsync(
                        caller,
                        folder,
                        replace,
                        cancellation,
                        manifest
                    ),
                    { File: { } zip } => inPlace.InstallZipAsync(
                        caller,
                        FilesAddress.Parse(zip),
                        replace,
                        cancellation,
                        manifest
                    ),
                    _ => installer.InstallFromGitAsync(
                        caller,
                        source.Url ?? "",
                        source.Ref,
                        replace,
                        cancellation,
                        manifest
                    ),
                }
            );
        }
        else if (MultipartParts.IsMultipart(request))
        {
            await MultipartParts.ReadAsync(request, async part =>
            {
                if (part.FileName.Length > 0)
                {
                    installed ??= await installer.InstallZipAsync(
                        caller,
                        part.Content,
                        Uploaded,
                        replace,
                        cancellation,
                        manifest
                    );
                }
            });
        }
        else
        {
            installed = await installer.InstallZipAsync(
                caller,
                request.Body,
                Uploaded,
                replace,
                cancellation,
                manifest
            );
        }

        if (installed is null)
            throw new PortalException(Refusal.Malformed, "The form has no file: send the workflow's zip in it.");

        return TypedResults.Created(
            $"{request.PathBase}/{WorkflowUrls.Api(installed.Id, installed.Version)}",
            WorkflowBody.Of(installed)
        );
    }

    private static async Task<WorkflowBody> SetEnabledAsync(
        string id,
        string? version,
        HttpContext context,
        WorkflowCatalogue catalogue
    )
    {
        var enabled = (await context.Request.ReadJsonAsync<AvailabilityBody>()).Enabled
            ?? throw new PortalException(Refusal.Invalid, "`enabled` is required: give `true` or `false`.");
        return WorkflowBody.Of(await catalogue.SetEnabledAsync(context.User.ToCaller(), id, version, enabled));
    }

    private static async Task<NoContent> RemoveAsync(
        string id,
        string? version,
        ClaimsPrincipal user,
        WorkflowCatalogue catalogue
    )
    {
        await catalogue.RemoveAsync(user.ToCaller(), id, version);
        return TypedResults.NoContent();
    }

    internal sealed record RepositoryBody(
        string? Url = null,
        string? Ref = null,
        string? Folder = null,
        string? File = null
    );

    internal sealed record AvailabilityBody(bool? Enabled);
}
