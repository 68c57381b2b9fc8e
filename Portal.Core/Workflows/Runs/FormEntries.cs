using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Waits;
using Portal.Core.Storage;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Runs;

/// <summary>
/// The values and files sent for a form, collected as they arrive. <see cref="FormRules"/> validates them.
/// </summary>
/// <param name="attachments">Null when the entries are only to be checked, and no file is to be stored.</param>
internal sealed class FormEntries(WorkflowForm form, AttachmentSet? attachments)
{
    public const int MaxValueLength = 50_000;

    /// <summary>Appended to an upload's id, names the field that selects the workflow's sample instead.</summary>
    public const string SampleSuffix = "-sample";

    /// <summary>Appended to an upload's id, names the field that reuses a file from an earlier run.</summary>
    public const string KeepSuffix = "-keep";

    private readonly Dictionary<string, InputDefinition> _inputs = form.Manifest.Fields.ToDictionary(input => input.Id);
    private readonly Dictionary<string, string> _values = [];
    private readonly List<Upload> _uploads = [];

    private readonly List<string> _jobFiles = [];

    /// <summary>The addresses that are staged in place of uploads.</summary>
    public IReadOnlyList<string> JobFiles => _jobFiles;

    public WorkflowForm Form => form;

    /// <summary>Finds the files that a <c>files:</c> address stands for, with the rights of whoever fills in the form.</summary>
    public Func<string, Task<List<WantedContent>>>? FindStored { get; init; }

    /// <summary>The id that the job is to have. Null for a new one.</summary>
    public string? JobId { get; set; }

    /// <inheritdoc cref="WorkflowRun.Resumes"/>
    public string? Resumes { get; set; }

    public AttachmentSet? Attachments => attachments;

    public IReadOnlyDictionary<string, string> Values => _values;

    public IReadOnlyList<Upload> Uploads => _uploads;

    public RequestOptions Options { get; set; } = RequestOptions.None;

    /// <summary>The inputs that somebody will give later, so that it is no mistake if they are missing.</summary>
    public IReadOnlyList<string> Undecided { get; set; } = [];

    /// <summary>Opens an upload of the run that this one starts from, by its input and its name.</summary>
    public Func<string, string, Task<Stream>>? OpenEarlier { get; init; }

    public IReadOnlyList<Upload> EarlierUploads { get; init; } = [];

    public async Task AddValueAsync(string field, string value, CancellationToken cancellation)
    {
        if (_inputs.TryGetValue(field, out var input))
        {
            if (input is { IsUpload: true, Visible: true } && JobAddress.IsOne(value))
            {
                AddJobFile(field, value);
                return;
            }

            if (input is { IsUpload: true, Visible: true } && FilesAddress.IsOne(value) && FindStored is not null)
            {
                AddStoredFiles(field, value, await FindStored(value));
                return;
            }

            // A browser sends an empty part for a file field that was left empty.
            if (input is { IsUpload: true, Visible: true } && value.Length > 0)
            {
                throw new PortalException(
                    Refusal.Malformed,
                    $"`{field}` is an upload: send it as a file, in a multipart form."
                );
            }

            _values[field] = value;
        }
        else if (UploadBefore(field, "-pattern") is { Pattern: not null })
        {
            _values[field] = value;
        }
        else if (UploadBefore(field, SampleSuffix) is { } sampled)
        {
            foreach (var file in form.SamplesOf(sampled).Where(file => value is "true" || value == file.Name))
            {
                await using var content = file.OpenRead();
                await AddFileAsync(sampled.Id, file.Name, content, cancellation);
            }
        }
        else if (
            EarlierUploads.FirstOrDefault(upload => field == upload.Input + KeepSuffix && upload.Name == value) is
            { Address: { } address } stored
        )
        {
            await AddValueAsync(stored.Input, address, cancellation);
        }
        else if (UploadBefore(field, KeepSuffix) is { } kept && OpenEarlier is not null)
        {
            await using var content = await OpenEarlier(kept.Id, value);
            await AddFileAsync(kept.Id, value, content, cancellation);
        }
        else
        {
            throw NoSuchInput(field);
        }
    }

    public async Task AddFileAsync(string field, string name, Stream content, CancellationToken cancellation)
    {
        var input = _inputs.GetValueOrDefault(field) ?? throw NoSuchInput(field);
        if (!input.IsUpload)
            throw new PortalException(Refusal.Malformed, $"`{field}` is not an upload: send it as text.");
        if (!input.Visible)
            return;

        var upload = NextUpload(field, name);
        try
        {
            if (attachments is not null)
                await attachments.AddAsync(upload.Attachment, content, cancellation);

            _uploads.Add(upload);
        }
        catch (PortalException refused) when (refused.Kind == Refusal.TooLarge)
        {
            throw new PortalException(
                refused.Kind,
                $"The upload `{RunReportWriter.Shorten(name)}` is too large, alone or with the others: "
                    + "put it among your files with `portal files put`, and give it as `files:PATH`."
            );
        }
    }

    /// <summary>The same entries with a batch row's cells in the place of these inputs.</summary>
    public FormEntries ForRow(IReadOnlyDictionary<string, string> cells)
    {
        var row = new FormEntries(form, attachments: null);
        foreach (var (field, value) in _values.Concat(cells))
            row._values[field] = value;
        row._uploads.AddRange(
            _uploads.Where(upload => cells.GetValueOrDefault(upload.Input, upload.Name) == upload.Name)
        );
        return row;
    }

    /// <summary>It is staged as a dependency, under its own name, and the run takes it from there like an upload.</summary>
    private void AddJobFile(string field, string uri)
    {
        var name = Path.GetFileName(JobAddress.Parse(uri)?.Path ?? "");
        if (name.Length == 0 || Glob.IsPattern(uri))
        {
            var message =
                $"`{field}` takes one file of a job, as `job:ID/results/table.csv`, and no folder or pattern.";
            throw new PortalException(Refusal.Malformed, message);
        }

        _jobFiles.Add(uri);
        _uploads.Add(new Upload(field, name, JobAddress.Parse(uri)!.StagedName(name)));
    }

    /// <summary>Each is pinned, so that the run gets this very file, whatever becomes of its name.</summary>
    private void AddStoredFiles(string field, string uri, List<WantedContent> found)
    {
        var given = PinnedFile.Parse(uri) is null ? FilesAddress.Parse(uri) : null;
        foreach (var (name, file) in found)
        {
            if (given is not null && file.Path != given.Path && Path.GetDirectoryName(file.Path) != given.Path)
            {
                throw new PortalException(
                    Refusal.Invalid,
                    $"An upload cannot hold a folder, and `{given}` has one: name the files one by one."
                );
            }

            var upload = NextUpload(field, Path.GetFileName(name)) with
            {
                Address = given is null ? uri : $"{given with { Path = file.Path }}",
            };
            _uploads.Add(upload);
            _jobFiles.Add($"{new PinnedFile(file.Key, upload.Attachment)}");
        }
    }

    private Upload NextUpload(string field, string name) =>
        _uploads.Count < Limits.ListEntries
            ? new Upload(field, name, $"upload-{_uploads.Count + 1}")
            : throw new PortalException(
                Refusal.TooLarge,
                $"A run may have {Limits.ListEntries:N0} uploads: pack them into an archive."
            );

    private InputDefinition? UploadBefore(string field, string suffix) =>
        field.EndsWith(suffix, StringComparison.Ordinal)
        && _inputs.GetValueOrDefault(field[..^suffix.Length]) is { IsUpload: true } input
            ? input
            : null;

    private PortalException NoSuchInput(string field)
    {
        var hint = _inputs.Count == 0 ? "It has none." : $"Its inputs are {Wording.Values(_inputs.Keys)}.";
        return new PortalException(
            Refusal.Invalid,
            $"`{form.Manifest.Name}` has no input `{RunReportWriter.Shorten(field)}`. {hint}"
        );
    }
}
