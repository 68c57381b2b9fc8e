using Portal.Core.Files;
using Portal.Core.Jobs.Waits;
using Portal.Core.Registry;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <summary>Rejects a job at submission if it needs a file that staging is certain to refuse.</summary>
internal sealed class JobFileRules(FileSources sources)
{
    private const string LoweredTrust =
        "A request that is taken from an analyst's job keeps an analyst's rights, whoever submits it.";

    /// <summary>
    /// Null unless one of its addresses is malformed. The registry stores such an address, as Genie's does.
    /// </summary>
    public static JobRefusal? CheckAddresses(Resource resource) =>
        Check(resource, resource.Mention, uri => FileAddress.Parse(uri));

    public JobRefusal? Check(Submission submission, JobRequest request, Placement placement)
    {
        var refusal = Check(request, "the job", uri =>
        {
            // The right to another job's files is checked with the wait for that job.
            if (!JobAddress.IsOne(uri))
                sources.Check(uri, byAdmin: submission.Trust == Trust.Admin);
        });
        if (refusal is { Kind: Refusal.Forbidden } && submission.IsTrustLowered)
            return refusal with { Message = $"{refusal.Message} {LoweredTrust}" };

        return refusal ?? placement.Resources.Select(CheckAddresses).FirstOrDefault(found => found is not null);
    }

    private static JobRefusal? Check(Definition definition, string owner, Action<string> check)
    {
        (string Kind, string Uri)[] files =
        [
            .. definition.SetupFile is { } setupFile ? [("setup file", setupFile)] : Array.Empty<(string, string)>(),
            .. definition.Configs.Select(uri => ("config", uri)),
            .. definition.Dependencies.Select(uri => ("dependency", uri)),
        ];
        foreach (var (kind, uri) in files)
        {
            try
            {
                check(uri);
            }
            catch (FetchException error)
            {
                return new JobRefusal(
                    error.IsForbidden ? Refusal.Forbidden : Refusal.Invalid,
                    JobState.Failed,
                    $"Cannot fetch the {kind} `{FileAddress.Shown(uri)}` of {owner}: {error.Message}"
                );
            }
        }

        return null;
    }
}
