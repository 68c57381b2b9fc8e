using Portal.Core.Access;
using Portal.Core.Files;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;
using Portal.Core.Registry;
using Portal.Core.Routing;
using Portal.Core.Storage;

namespace Portal.Core.Jobs;

/// <summary>Rejects a job at submission if it needs a file that staging is certain to refuse.</summary>
internal sealed class JobFileRules(FileSources sources, StoredContent stored)
{
    private const string LoweredTrust =
        "A request that is taken from an analyst's job keeps an analyst's rights, whoever submits it.";

    /// <summary>
    /// Null unless one of its addresses is malformed. The registry stores such an address, as Genie's does.
    /// </summary>
    public static JobRefusal? CheckAddresses(Resource resource) =>
        Check(resource, resource.Mention, uri => FileAddress.Parse(uri));

    /// <summary>The same by field, for a form.</summary>
    public static void CheckAddresses(Resource resource, Problems problems)
    {
        foreach (var (field, _, uri) in FilesOf(resource))
        {
            try
            {
                FileAddress.Parse(uri);
            }
            catch (FetchException error)
            {
                problems.Add(field, $"No job could fetch `{FileAddress.Shown(uri)}`: {error.Message}");
            }
        }
    }

    /// <summary>What would fail its staging as things are now. Call it only for a request that <c>Check</c> has passed.</summary>
    public static IEnumerable<string> WarnOfStaging(JobRequest request, IEnumerable<string> attached)
    {
        var addresses = request
            .Addresses.Where(uri => !JobAddress.IsOne(uri) && !FilesAddress.IsOne(uri))
            .Distinct()
            .Select(FileAddress.Parse)
            .ToList();
        var plain = addresses.FindAll(address => !address.Path.AsSpan().ContainsAny("*?[{"));
        foreach (var missing in plain.Where(address => address.IsLocal && !Path.Exists(address.Path)))
            yield return $"There is no `{missing.Path}` on this server now, and the job fails unless it is there when it starts.";

        var names = plain.Select(address => address.Name).Where(name => name.Length > 0).Concat(attached);
        foreach (var (name, _) in names.CountBy(name => name).Where(found => found.Value > 1))
            yield return $"Two of the job's files are named `{name}`, and its folder can hold only one: rename one.";
    }

    public JobRefusal? Check(Submission submission, JobRequest request, Placement placement)
    {
        var refusal = Check(request, "the job", uri =>
        {
            // The right to another job's files is checked with the wait for that job, and a file area in the database.
            if (!JobAddress.IsOne(uri) && !FilesAddress.IsOne(uri))
                sources.Check(uri, byAdmin: submission.Trust == Trust.Admin);
        });
        if (refusal is { Kind: Refusal.Forbidden } && submission.IsTrustLowered)
            return refusal with { Message = $"{refusal.Message} {LoweredTrust}" };

        return refusal ?? placement.Resources.Select(CheckAddresses).FirstOrDefault(found => found is not null);
    }

    /// <summary>Refuses a <c>files:</c> address that leads nowhere, and warns of the stored scripts that the arguments name.</summary>
    public async Task<(JobRefusal? Refusal, List<string> Warnings)> CheckStoredAsync(
        PortalDb db,
        Submission submission,
        Identity owner,
        JobRequest request
    )
    {
        var warnings = new List<string>();
        try
        {
            foreach (var uri in request.Addresses.Where(FilesAddress.IsOne))
            {
                var found = await StoredContent.FindAsync(
                    db,
                    await db.ReaderForAsync(submission, owner),
                    owner.Key,
                    uri,
                    submission.LentFiles
                );
                var named = found.Where(each =>
                    request.CommandArgs?.Contains(each.Name, StringComparison.Ordinal) == true
                );
                warnings.AddRange(
                    named
                        .Select(each =>
                            ScriptWarnings.Of(each.Name, () => File.OpenRead(stored.RequireIntact(each.File)))
                        )
                        .OfType<string>()
                );
            }

            return (null, warnings);
        }
        catch (PortalException refused)
        {
            var kind = refused.Kind == Refusal.Forbidden ? Refusal.Forbidden : Refusal.Invalid;
            return (new JobRefusal(kind, JobState.Failed, refused.Message), warnings);
        }
    }

    private static IEnumerable<(string Field, string Kind, string Uri)> FilesOf(Definition definition)
    {
        if (definition.SetupFile is { } setupFile)
            yield return ("setupFile", "setup file", setupFile);

        foreach (var uri in definition.Configs)
            yield return ("configs", "config", uri);

        foreach (var uri in definition.Dependencies)
            yield return ("dependencies", "dependency", uri);
    }

    private static JobRefusal? Check(Definition definition, string owner, Action<string> check)
    {
        foreach (var (_, kind, uri) in FilesOf(definition))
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
