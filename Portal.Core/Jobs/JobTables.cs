using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

internal sealed class JobTables
    : IEntityTypeConfiguration<Job>,
        IEntityTypeConfiguration<JobDetails>,
        IEntityTypeConfiguration<JobStateChange>
{
    private const string JobNumber = "JobNumber";

    public void Configure(EntityTypeBuilder<Job> builder)
    {
        builder.ToTable("Jobs").HasKey(job => job.Number);
        builder.Property(job => job.State).IsConcurrencyToken();
        builder.Property(job => job.NodeId).IsConcurrencyToken();
        builder.Property(job => job.SharedWith).AsJson().IsConcurrencyToken();
        builder.Property(job => job.Executor);
        builder.Property(job => job.Handle);
        builder.Property(job => job.FailedIn);
        builder.Property(job => job.HasFolder);
        builder.Property(job => job.IsArchived);
        builder.Property(job => job.IsWorkflowRun);
        builder.Property(job => job.ClusterMemoryLimit);
        builder.Property(job => job.MemoryExcess);
        builder.Property(job => job.PeakMemoryBytes);
        builder.Property(job => job.CpuSeconds);
        builder.HasIndex(job => job.Id).IsUnique();
        builder.HasIndex(job => new { job.State, job.Number });
        builder.HasIndex(job => job.Created);
        builder.HasOne(job => job.Details).WithOne().HasForeignKey<JobDetails>(JobNumber);
        builder.HasMany(job => job.History).WithOne().HasForeignKey(JobNumber).IsRequired();
    }

    public void Configure(EntityTypeBuilder<JobDetails> builder)
    {
        builder.Property<long>(JobNumber);
        builder.ToTable("JobDetails").HasKey(JobNumber);
        builder.Property(details => details.Request).AsJson();
        builder.Property(details => details.Placement).AsJson();
        builder.Property(details => details.Candidates).AsJson();
        builder.Property(details => details.Attachments).AsJson();
        builder.Property(details => details.Origin).AsJson();
        builder.Property(details => details.Actor).AsJson();
        builder.Property(details => details.Secrets).AsJson();
        builder.Property(details => details.Warnings).AsJson();
        builder.Property(details => details.SavedRun).AsJson();
        builder.Property(details => details.VariableTypes).AsJson();
    }

    public void Configure(EntityTypeBuilder<JobStateChange> builder) => builder.ToTable("JobHistory");
}
