using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Catalogue;

/// <summary>One version of a workflow or a dataset, with as much of its manifest as the catalogue shows.</summary>
internal sealed partial record InstalledWorkflow
{
    public required string Id { get; init; }

    public required string Version { get; init; }

    public required string Name { get; init; }

    public required string Category { get; init; }

    /// <summary>May hold HTML, which is not yet sanitised.</summary>
    public string? Description { get; init; }

    public bool IsDataset { get; init; }

    public string? WhyNotRunnable { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The manifest's text, so that a form can list a dataset's properties without unpacking it.</summary>
    public required string Manifest { get; init; }

    public Guid Package { get; init; }

    public bool Enabled { get; init; }

    /// <summary>Where it came from, in words or as an address.</summary>
    public required string Source { get; init; }

    public DateTimeOffset Installed { get; init; }

    public string Label => $"{Id} {Version}".TrimEnd();

    public static InstalledWorkflow Of(
        Manifest manifest,
        ManifestCheck check,
        Guid package,
        string source,
        DateTimeOffset now
    ) =>
        new()
        {
            Id = manifest.Id,
            Version = manifest.Version,
            Name = manifest.Name,
            Category = manifest.Category,
            Description = manifest.Description,
            IsDataset = manifest.IsDataset,
            WhyNotRunnable = check.WhyNotRunnable,
            Warnings = check.Warnings,
            Manifest = manifest.Text,
            Package = package,
            Enabled = true,
            Source = source,
            Installed = now,
        };

    /// <summary>Whether a name such as <c>apps@birds</c> or <c>birds@2.0</c> can mean it.</summary>
    public bool Answers(string name) =>
        IncludedWorkflows.Split(name) is var (id, version) && id == Id && (version ?? Version) == Version;

    /// <summary>Sorts 1.10 after 1.9, and 2.0-rc1 before 2.0.</summary>
    public string VersionOrder() =>
        $"{Number().Replace(Version.TrimStart('v'), digits => digits.Value.PadLeft(20, '0'))}.";

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}

/// <summary>A workflow's files, as a zip. It never changes: installing again makes a new one.</summary>
internal sealed class WorkflowPackage
{
    public Guid Id { get; init; }

    /// <summary>When an installed workflow last referred to it, or else when it was stored.</summary>
    public DateTimeOffset LastUsed { get; init; }
}

/// <summary>A piece of a package, small enough to be read in one go by any database.</summary>
internal sealed class PackageChunk
{
    public Guid Package { get; init; }

    public int Number { get; init; }

    public required byte[] Bytes { get; init; }
}

internal sealed class WorkflowTables
    : IEntityTypeConfiguration<InstalledWorkflow>,
        IEntityTypeConfiguration<WorkflowPackage>,
        IEntityTypeConfiguration<PackageChunk>
{
    public void Configure(EntityTypeBuilder<InstalledWorkflow> builder)
    {
        builder.ToTable("Workflows").HasKey(workflow => new { workflow.Id, workflow.Version });
        builder.Property(workflow => workflow.Warnings).AsJson();
    }

    public void Configure(EntityTypeBuilder<WorkflowPackage> builder) => builder.ToTable("WorkflowPackages");

    public void Configure(EntityTypeBuilder<PackageChunk> builder)
    {
        builder.ToTable("WorkflowPackageChunks").HasKey(chunk => new { chunk.Package, chunk.Number });
        builder.HasOne<WorkflowPackage>().WithMany().HasForeignKey(chunk => chunk.Package);
    }
}
