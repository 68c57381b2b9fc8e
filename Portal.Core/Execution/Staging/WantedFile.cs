using Portal.Core.Files;
using Portal.Core.Jobs;

namespace Portal.Core.Execution.Staging;

/// <summary>One address that a job or one of its resources names, and the folder that its files go into.</summary>
internal sealed record WantedFile(string Uri, string Kind, string Owner, string Folder, bool ByAdmin)
{
    private const string Setup = "setup file";
    private const string Dependency = "dependency";

    public bool IsSetupFile => Kind == Setup;

    public bool IsDependency => Kind == Dependency;

    /// <summary>For messages, such as "the config `/etc/site.xml` of the cluster `prod`".</summary>
    public string What => $"the {Kind} `{FileAddress.Shown(Uri)}` of {Owner}";

    /// <summary>In setup order.</summary>
    public static IEnumerable<WantedFile> Of(Job job)
    {
        foreach (var (label, definition, folder, configFolder, dependencyFolder) in JobLayout.ContributorsOf(job))
        {
            // Only an admin can change the registry.
            var byAdmin = definition is not JobRequest || job.Details.Trust == Trust.Admin;
            if (definition.SetupFile is { } setupFile)
                yield return new WantedFile(setupFile, Setup, label, folder, byAdmin);

            foreach (var config in definition.Configs)
                yield return new WantedFile(config, "config", label, configFolder, byAdmin);

            foreach (var dependency in definition.Dependencies)
                yield return new WantedFile(dependency, Dependency, label, dependencyFolder, byAdmin);
        }
    }

    /// <summary>Does work for this address, and names it in any failure.</summary>
    public async Task WithErrorContextAsync(Func<Task> work, string? file = null)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is FetchException or IOException or UnauthorizedAccessException)
        {
            throw new StagingException(
                $"Cannot fetch {(file is null ? "" : $"`{file}` from ")}{What}: {error.Message}",
                error
            );
        }
    }
}
