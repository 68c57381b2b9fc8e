using Portal.Core.Jobs.Attachments;
using Portal.Core.Registry;

namespace Portal.Core.Jobs.Sql;

/// <summary>Checks a request's SQL, and fills in the job's copy of it. The attachment stays as it was sent.</summary>
internal sealed class SqlScripts : IStagingHook
{
    /// <summary>A larger file is a dump, and is left as it is.</summary>
    public const int MaxBytes = 16 << 20;

    /// <summary>For a command that declares a dialect, the files that end as its script's name does.</summary>
    /// <exception cref="PortalException">A placeholder is misplaced.</exception>
    public static async IAsyncEnumerable<(AttachedFile File, SqlTemplate Template)> ReadAsync(
        Command? command,
        IEnumerable<AttachedFile> files
    )
    {
        if (CommandUsage.Of(command).Script is not { Sql: { } dialect } script)
            yield break;

        foreach (var file in files.Where(file => file.Size <= MaxBytes && script.Fits(file.Name)))
            yield return (file, new SqlTemplate(file.Name, await file.ReadAsync(), dialect));
    }

    public static async Task<JobRefusal?> CheckAsync(
        Submission submission,
        JobRequest request,
        Command command,
        IEnumerable<AttachedFile> files
    )
    {
        try
        {
            await foreach (var (_, template) in ReadAsync(command, files))
                template.Fill(request.Options.Env, submission.VariableTypes);

            return null;
        }
        catch (PortalException refused)
        {
            return new JobRefusal(refused.Kind, JobState.Failed, refused.Message);
        }
    }

    public async Task<IReadOnlyList<string>> StageAsync(Job job, string folder, CancellationToken cancellation)
    {
        var details = job.Details;
        var copies = details.Attachments.Select(file => new AttachedFile(file.Name, file.Size, () =>
            File.ReadAllBytesAsync(Path.Combine(folder, file.Name), cancellation)
        ));
        await foreach (var (file, template) in ReadAsync(details.Placement!.Command, copies))
        {
            await File.WriteAllBytesAsync(
                Path.Combine(folder, file.Name),
                template.Fill(details.Request.Options.Env, details.VariableTypes),
                cancellation
            );
        }

        return [];
    }
}
