using System.Net.Mime;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Batches;

namespace Portal.Api.Jobs;

/// <summary>A submission as a multipart form.</summary>
internal sealed class JobForm(HttpContext context)
{
    private const string RequestPart = "request";
    private const string AttachmentPart = "attachment";

    private static readonly TimeSpan PeekTimeout = TimeSpan.FromSeconds(1);

    private JobRequestBody? _request;

    /// <summary>Known as soon as the request part is read, also if a later part fails.</summary>
    public string? JobId => _request?.Id;

    /// <summary>The jobs whose attachments it copies.</summary>
    public List<Job> ReusedJobs { get; } = [];

    private IHttpMaxRequestBodySizeFeature BodySize =>
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>();

    /// <summary>Adds the form to an operation that already takes the request as JSON.</summary>
    public static void Describe(OpenApiOperation operation)
    {
        var content = operation.RequestBody!.Content!;
        var json = content[MediaTypeNames.Application.Json];
        var request = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            AllOf = [json.Schema!],
            Examples = [json.Example!.DeepClone()],
        };
        var attachments = new OpenApiSchema
        {
            Type = JsonSchemaType.Array,
            Description = "Each is saved in the job's folder under its file name.",
            Items = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" },
        };
        content[MediaTypeNames.Multipart.FormData] = new OpenApiMediaType
        {
            Schema = new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                Required = new HashSet<string> { RequestPart },
                Properties = new Dictionary<string, IOpenApiSchema>
                {
                    [RequestPart] = request,
                    [AttachmentPart] = attachments,
                },
            },
            Encoding = new Dictionary<string, OpenApiEncoding>
            {
                [RequestPart] = new() { ContentType = MediaTypeNames.Application.Json },
            },
        };
    }

    public async Task<JobRequestBody> ReadAsync(AttachmentSet attachments, OpenUploads? uploads)
    {
        var maxBytes = context.RequestServices.GetRequiredService<IOptions<JobOptions>>().Value.MaxTotalAttachmentBytes;
        BodySize.MaxRequestBodySize = maxBytes + BatchRequest.MaxBytes;
        if (context.Request.ContentLength > BodySize.MaxRequestBodySize)
        {
            // With `Expect: 100-continue`, any read tells the client to upload, and it would then miss the refusal.
            if (context.Request.Headers.Expect.Count == 0)
                await PeekAsync();

            throw new PortalException(
                Refusal.TooLarge,
                $"The attachments are too large: all together may have {Wording.Size(maxBytes)}. "
                    + "Put the large ones among your files with `portal files put`, and name them in `dependencies` as `files:PATH`."
            );
        }

        await MultipartParts.ReadAsync(context.Request, async part =>
        {
            // Parts are identified by name only: clients give the request part an empty file name, or none.
            if (part.Name == RequestPart)
            {
                _request = await JsonBodies.ReadJsonAsync<JobRequestBody>(
                    part.Content,
                    context.RequestAborted,
                    BatchRequest.MaxBytes
                );
                uploads?.Add(attachments.Key, JobId);
            }
            else if (part.Name == AttachmentPart)
            {
                await attachments.AddAsync(part.FileName, part.Content, context.RequestAborted);
            }
            else if (part.Name == "reuse")
            {
                ReusedJobs.Add(await RerunEndpoints.ReuseAsync(context, part.Content, attachments));
            }
        });
        return _request
            ?? throw new PortalException(
                Refusal.Malformed,
                "The form has no `request` part: send the job's JSON in a part of that name."
            );
    }

    /// <summary>
    /// Tries to read the job's id from the first part of a form that is being rejected without being read.
    /// </summary>
    public async Task PeekAsync()
    {
        if (BodySize.IsReadOnly)
            return;

        BodySize.MaxRequestBodySize = null;
        using var timeout = new CancellationTokenSource(PeekTimeout);
        try
        {
            if (await MultipartParts.FirstAsync(context.Request, timeout.Token) is { Name: RequestPart } part)
                _request = await JsonBodies.ReadJsonAsync<JobRequestBody>(part.Content, timeout.Token);
        }
        catch (Exception error)
            when (error is PortalException or IOException or InvalidDataException or OperationCanceledException)
        {
            // The error that is about to be sent matters more than any other problem with the form.
        }
    }
}
