using Portal.Core.Workflows.Manifests;

namespace Portal.Core.Workflows.Running;

/// <summary>All that an install checks, which <c>portal workflow check</c> does too.</summary>
/// <param name="WhyNotRunnable">Null for a workflow that can be run.</param>
internal sealed record ManifestCheck(string? WhyNotRunnable, IReadOnlyList<string> Warnings)
{
    /// <param name="package">The folder that was searched for the manifest. Null if that was named.</param>
    public static async Task<ManifestCheck> OfAsync(Manifest manifest, string folder, string? package)
    {
        var parts = await IncludedWorkflows.AllAsync(manifest, folder);
        RunLimits.Check(manifest, folder);
        List<string> warnings = [.. parts.SelectMany(part => part.Warnings.Concat(InstallRules.Check(part)))];
        if (package is not null && ManifestFinder.Others(package, folder, parts).ToList() is [_, ..] others)
        {
            warnings.Add(
                $"This is `{manifest.FileName}` alone. For {Wording.SomeValues(others)}, name that manifest when you install."
            );
        }

        return new ManifestCheck(
            parts.Select(part => part.WhyNotRunnable).FirstOrDefault(why => why is not null),
            warnings
        );
    }
}
