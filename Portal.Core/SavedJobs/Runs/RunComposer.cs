using System.Text.RegularExpressions;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Schedules;
using Portal.Core.Storage;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Turns a saved job into the request of one run.</summary>
internal sealed partial class RunComposer(WorkflowForms forms, WorkflowSubmitter workflows)
{
    /// <param name="attachments">Gets the run's files. Null when the request is only to be checked.</param>
    /// <exception cref="PortalException">A value breaks its rule, or the workflow cannot be run so.</exception>
    public async Task<JobRequest> ComposeAsync(
        PortalDb db,
        SavedJob saved,
        Caller owner,
        RunInput input,
        AttachmentSet? attachments
    )
    {
        var definition = saved.Definition;
        var today = (await db.FindZoneAsync(saved)).DateAt(input.LogicalTime);
        var given = input
            .Values.Concat(input.Files.Select(file => KeyValuePair.Create(file.Key, file.Value.Name)))
            .ToDictionary();
        var parameters = definition.Parameters.Select(parameter =>
            input.IsForecast ? parameter with { Required = false } : parameter
        );
        var values = ParameterValues.Resolve([.. parameters], given, today);
        input = input with { Files = await AddStoredDefaultsAsync(db, definition, owner, input) };
        var files = definition.Files.ToDictionary(
            file => file.Name,
            file => new SentFile(file.Name, async () =>
                attachments is null ? Stream.Null : new MemoryStream(await db.ReadAsync(saved, file))
            )
        );

        var request = definition.Workflow is null
            ? await ComposeJobAsync(definition, input, values, files, attachments)
            : await ComposeWorkflowAsync(definition, owner, input, values, files, attachments);
        if (input.IsForecast)
            request = WithoutFilesOf(definition.After, request);

        return request with
        {
            Id = SavedRunFacts.NewJobId(saved.Id, input.LogicalTime),
            Name = definition.Name,
            User = owner.Name,
            Description = definition.Description,
        };
    }

    /// <summary>Whether a run takes files from this saved job before it.</summary>
    public static bool TakesFilesOf(SavedJobDefinition definition, string upstreamId) =>
        AddressesIn(definition).Any(address => address.JobId == upstreamId);

    public static IEnumerable<JobAddress> AddressesIn(SavedJobDefinition definition) =>
        JobAddress
            .In(definition.Request)
            .Select(named => named.Uri)
            .Concat(definition.Workflow?.Inputs.Values.SelectMany(value => value.Split('\n')) ?? [])
            .Select(JobAddress.Parse)
            .OfType<JobAddress>();

    /// <summary>A file parameter's default may lie in a file area.</summary>
    private static async Task<Dictionary<string, SentFile>> AddStoredDefaultsAsync(
        PortalDb db,
        SavedJobDefinition definition,
        Caller owner,
        RunInput input
    )
    {
        var files = input.Files.ToDictionary();
        foreach (
            var parameter in definition.Parameters.Where(parameter =>
                parameter.Type == Parameter.File && !files.ContainsKey(parameter.Name)
            )
        )
        {
            if (parameter.Default is { } address && FilesAddress.IsOne(address))
                files[parameter.Name] = SentFile.Of(await db.GetFileAsync(owner, FilesAddress.Parse(address)));
        }

        return files;
    }

    private static async Task<JobRequest> ComposeJobAsync(
        SavedJobDefinition definition,
        RunInput input,
        Dictionary<string, string> values,
        Dictionary<string, SentFile> files,
        AttachmentSet? attachments
    )
    {
        var pinned = new List<string>();
        foreach (var (parameter, file) in input.Files)
        {
            // Not under the sender's name for it: a file such as `csv.py` would run as the owner.
            values[parameter] = $"upload-{parameter}{Extension().Match(file.Name).Value}";
            if (file.StoredKey is { } key)
                pinned.Add($"{new PinnedFile(key, values[parameter])}");
            else
                files[values[parameter]] = file;
        }

        foreach (var (name, file) in attachments is null ? [] : files)
        {
            await using var content = await file.OpenAsync();
            await attachments!.AddAsync(name, content, CancellationToken.None);
        }

        var request = definition.Request;
        return request with
        {
            SetupFile = request.SetupFile is { } setup ? Resolve(setup, input) : null,
            Configs = [.. request.Configs.Select(uri => Resolve(uri, input))],
            Dependencies = [.. request.Dependencies.Select(uri => Resolve(uri, input)), .. pinned],
            Options = OptionsOf(definition, input, values),
        };
    }

    private static RequestOptions OptionsOf(
        SavedJobDefinition definition,
        RunInput input,
        IEnumerable<KeyValuePair<string, string>> values
    )
    {
        var options = definition.Request.Options;
        var variables = values
            .UnionBy(options.Env ?? new Dictionary<string, string>(), variable => variable.Key)
            .ToDictionary();
        string[] after = [.. options.After ?? [], .. input.Upstream.Values];
        return options with { Env = variables.Count > 0 ? variables : null, After = after.Length > 0 ? after : null };
    }

    private static JobRequest WithoutFilesOf(IReadOnlyList<string> upstreamIds, JobRequest request)
    {
        return request with
        {
            SetupFile = request.SetupFile is { } setup && IsKnown(setup) ? setup : null,
            Configs = [.. request.Configs.Where(IsKnown)],
            Dependencies = [.. request.Dependencies.Where(IsKnown)],
        };

        bool IsKnown(string uri) => JobAddress.Parse(uri) is not { } address || !upstreamIds.Contains(address.JobId);
    }

    /// <summary>Puts the run's id in the place of a saved job's, in a <c>job:</c> address.</summary>
    private static string Resolve(string uri, RunInput input) =>
        JobAddress.Parse(uri) is { } address && input.Upstream.TryGetValue(address.JobId, out var jobId)
            ? $"job:{jobId}/{address.Path}"
            : uri;

    [GeneratedRegex(@"(?:\.[A-Za-z0-9]{1,10}){1,2}\z", RegexOptions.RightToLeft)]
    private static partial Regex Extension();

    private async Task<JobRequest> ComposeWorkflowAsync(
        SavedJobDefinition definition,
        Caller owner,
        RunInput input,
        Dictionary<string, string> values,
        Dictionary<string, SentFile> files,
        AttachmentSet? attachments
    )
    {
        var workflow = definition.Workflow!;
        var form = await forms.OpenAsync(owner, workflow.Id, workflow.Version, CancellationToken.None);
        var entries = await workflows.BeginAsync(owner, form, attachments, earlierJob: null);
        var inputs = form.Manifest.Fields.ToDictionary(field => field.Id);
        var fileParameters = definition
            .Parameters.Where(parameter => parameter.Type == Parameter.File)
            .Select(parameter => parameter.Name)
            .ToList();

        // Only a file fills an upload. Text could name any job's file, which the owner's rights would then fetch.
        if (
            values.Keys.FirstOrDefault(name =>
                fileParameters.Contains(name) != (inputs.GetValueOrDefault(name)?.IsUpload == true)
            ) is
            { } misfit
        )
        {
            throw new PortalException(
                Refusal.Invalid,
                $"The parameter `{misfit}` does not fit the workflow: its uploads, and only they, take the type `file`."
            );
        }

        foreach (
            var (name, value) in workflow.Inputs.Where(preset =>
                !values.TryGetValue(preset.Key, out var given)
                || (given.Length == 0 && fileParameters.Contains(preset.Key))
            )
        )
        {
            foreach (var entry in inputs.GetValueOrDefault(name) is { IsUpload: true } ? value.Split('\n') : [value])
                await entries.AddValueAsync(name, Resolve(entry, input), CancellationToken.None);
        }

        foreach (var (name, value) in values.Where(value => inputs.GetValueOrDefault(value.Key) is { IsUpload: false }))
            await entries.AddValueAsync(name, value, CancellationToken.None);

        var uploads = files
            .Values.Select(file => (Input: file.Name.Split('/')[0], File: file))
            .Where(upload => !fileParameters.Contains(upload.Input) || values[upload.Input].Length == 0)
            .Concat(
                fileParameters
                    .Where(name => values[name].Length > 0)
                    .Select(name => (Input: name, File: input.Files.GetValueOrDefault(name) ?? files[values[name]]))
            );
        foreach (var (name, file) in uploads)
        {
            if (file.StoredKey is { } key)
            {
                await entries.AddValueAsync(name, $"{new PinnedFile(key, file.Name)}", CancellationToken.None);
                continue;
            }

            await using var content = await file.OpenAsync();
            await entries.AddFileAsync(name, Path.GetFileName(file.Name), content, CancellationToken.None);
        }

        entries.Options = OptionsOf(definition, input, values.Where(value => !inputs.ContainsKey(value.Key)));
        if (input.IsForecast)
        {
            entries.Undecided =
            [
                .. definition.Parameters.Where(parameter => parameter.NeedsPerson).Select(parameter => parameter.Name),
            ];
        }

        var request = await workflows.ComposeAsync(owner, entries, definition.Name, CancellationToken.None);
        var strays = values
            .Keys.Except(inputs.Keys)
            .Select(name => $"The workflow has no input `{name}`, so that parameter is only a variable of its steps.");
        return input.IsForecast ? request with { Warnings = [.. request.Warnings, .. strays] } : request;
    }
}
