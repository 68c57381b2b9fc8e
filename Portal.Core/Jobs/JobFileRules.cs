using Portal.Core.Files;

namespace Portal.Core.Jobs;

/// <summary>Turns a job down at submission if it names a file that staging would be sure to refuse.</summary>
internal sealed class JobFileRules(FileSources sources)
{
    public JobRefusal? Check(JobRequest request, bool byAdmin)
    {
        (string Kind, string Uri)[] files =
        [
            .. request.SetupFile is { } setupFile ? [("setup file", setupFile)] : Array.Empty<(string, string)>(),
            .. request.Configs.Select(uri => ("config", uri)),
            .. request.Dependencies.Select(uri => ("dependency", uri)),
        ];
        foreach (var (kind, uri) in files)
        {
            try
            {
                sources.Check(uri, byAdmin);
            }
            catch (FetchException error)
            {
                return new JobRefusal(error.IsForbidden ? Refusal.Forbidden : Refusal.Invalid, JobState.Failed, $"Cannot fetch the {kind} `{FileAddress.Shown(uri)}` of the job: {error.Message}");
            }
        }

        return null;
    }
}
