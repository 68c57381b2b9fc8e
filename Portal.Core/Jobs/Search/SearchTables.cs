using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Portal.Core.Jobs.Search;

/// <summary>The indexes behind the job list. Each holds the jobs of one value in order of time, so a page is one short read.</summary>
internal sealed class SearchTables : IEntityTypeConfiguration<Job>, IEntityTypeConfiguration<JobTerm>
{
    private static readonly string[] Columns =
        [nameof(Job.Name), nameof(Job.User), nameof(Job.OwnerKey), nameof(Job.ClusterName), nameof(Job.CommandName), nameof(Job.State)];

    public void Configure(EntityTypeBuilder<Job> builder)
    {
        foreach (var column in Columns) builder.HasIndex(column, nameof(Job.Created), nameof(Job.Number)).IsDescending(false, true, true);
        builder.HasMany(job => job.Terms).WithOne().HasForeignKey(term => term.JobNumber);
    }

    public void Configure(EntityTypeBuilder<JobTerm> builder)
    {
        builder.ToTable("JobTerms").HasKey(term => new { term.JobNumber, term.Kind, term.Text });
        builder.HasIndex(term => new { term.Kind, term.Text, term.Created, term.JobNumber });
    }
}
