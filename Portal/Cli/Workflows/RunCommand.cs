using System.CommandLine;
using Portal.Api.Jobs;
using Portal.Api.Workflows;
using Portal.Cli.Client;
using Portal.Cli.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Storage;
using Portal.Core.Workflows.Manifests;

namespace Portal.Cli.Workflows;

internal static class RunCommand
{
    private static readonly Argument<string> Id = new("WORKFLOW")
    {
        Description = "As `portal workflow list` shows it.",
    };
    private static readonly Argument<string[]> Inputs = new("INPUT=VALUE")
    {
        Description =
            "An upload's value is a file, a folder, files:PATH or job:ID/PATH, and can be repeated. INPUT-sample=true takes its sample.",
    };
    private static readonly Option<string?> Name = new("--name") { Description = "The job's name.", HelpName = "NAME" };

    private static readonly Option<string?> Resume = new("--resume")
    {
        Description = "Have Nextflow go on from the work folder of this failed run. Give its inputs again.",
        HelpName = "JOB",
    };

    public static Option<string?> Version { get; } =
        new("--version") { Description = "The workflow's version. [default: the newest]", HelpName = "VERSION" };

    public static Command Create() =>
        new ClientCommand(
            "run",
            "Run a workflow, and print its job's id.",
            [Id, Inputs, StartedJob.Follow, Name, Version, Resume, .. RequestFlags.All],
            RunAsync
        )
        {
            Examples =
            [
                "portal workflow run word-count texts-sample=true --follow",
                "portal workflow run csv-analysis tables=january.csv tables=february.csv group=region",
            ],
        };

    public static Task<FormBody> ReadFormAsync(ParseResult parsed, PortalClient client, string id) =>
        client.GetAsync<FormBody>(
            $"{WorkflowEndpoints.Path}/{PortalClient.Segment(id)}"
                + $"{PortalClient.Query(("version", parsed.GetValue(Version)))}"
        );

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var form = await ReadFormAsync(parsed, client, parsed.GetRequiredValue(Id));
        var entries = parsed.All(Inputs).SelectMany(text => EntriesOf(text, form)).ToList();
        var uploads = form
            .Inputs.Where(input => InputDefinition.KindOf(input.Type) is InputKind.File or InputKind.Folder)
            .ToList();
        var batch = BatchFlags.Read(parsed, uploads is [var only] ? only.Id : BatchFlags.DefaultFileColumn);
        if (batch?.Request.FileColumn is { } column && !uploads.Exists(input => input.Id == column))
        {
            throw new CommandException(
                $"Say which upload gets the files, as --each-file INPUT=PATTERN. See `portal workflow list {form.Workflow.Id}`."
            );
        }

        entries.AddRange(batch?.Files.Select(path => new Entry(batch.Request.FileColumn!, path, IsFile: true)) ?? []);
        if (RequestFlags.Read(parsed, batch?.Request) is { } options)
            entries.Add(new Entry(RequestMetadata.Field, options.ToJsonString(), IsFile: false));
        string Route(string name) =>
            $"{WorkflowEndpoints.Path}/{PortalClient.Segment(form.Workflow.Id)}/{name}"
            + $"{PortalClient.Query(("version", form.Workflow.Version), ("name", parsed.GetValue(Name)), ("resume", parsed.GetValue(Resume)))}";

        // Validate with empty files first, so that a mistake is reported before a long upload.
        using var trial = ContentOf(entries, _ => new MemoryStream());
        var verdict = await client.PostAsync<RunEndpoints.VerdictBody>(Route("validate"), trial);
        if (verdict.Problems is [_, ..] problems)
        {
            var details = string.Join(' ', problems.Select(problem => $"{problem.Field}: {problem.Message}"));
            throw new CommandException($"{details} See `portal workflow list {form.Workflow.Id}`.");
        }

        using var content = ContentOf(entries, Uploads.Open);
        var headers = await client.SendAsync(HttpMethod.Post, Route("runs"), content);
        return await StartedJob.ReportAsync(parsed, client, headers.Location);
    }

    private static IEnumerable<Entry> EntriesOf(string text, FormBody form)
    {
        if (
            text.Split('=', 2) is not [[_, ..] field, var value]
            || field.Any(character => character == '"' || char.IsControl(character))
        )
        {
            throw new CommandException(
                $"`{text}` names no input: write it as INPUT=VALUE. See `portal workflow list {form.Workflow.Id}`."
            );
        }

        var kind = form.Inputs.FirstOrDefault(input => input.Id == field) is { } known
            ? InputDefinition.KindOf(known.Type)
            : null;
        if (kind != InputKind.Folder || !Directory.Exists(value))
        {
            return
            [
                new Entry(
                    field,
                    value,
                    IsFile: kind is InputKind.File or InputKind.Folder
                        && !JobAddress.IsOne(value)
                        && !FilesAddress.IsOne(value)
                ),
            ];
        }

        return Directory.EnumerateDirectories(value).FirstOrDefault() is { } inner
            ? throw new CommandException(
                $"An upload cannot hold a folder, and `{inner}` is one. Name the files one by one, or pack them."
            )
            : Directory
                .EnumerateFiles(value)
                .Order(StringComparer.Ordinal)
                .Select(file => new Entry(field, file, IsFile: true));
    }

    private static HttpContent ContentOf(List<Entry> entries, Func<string, Stream> open)
    {
        // A multipart form must have at least one part.
        if (entries.Count == 0)
            return PortalClient.Json(new { });

        var form = new MultipartFormDataContent();
        foreach (var (field, value, isFile) in entries)
        {
            if (isFile)
                form.AddFile(field, value, open(value));
            else
                form.Add(new StringContent(value), field);
        }

        return form;
    }

    private sealed record Entry(string Field, string Value, bool IsFile);
}
