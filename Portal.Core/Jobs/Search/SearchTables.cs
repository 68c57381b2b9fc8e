using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Portal.Core.Jobs.Search;

/// <summary>The indexes behind the job list. Every job's writes pay for each, so there are few.</summary>
internal sealed class SearchTables : IEntityTypeConfiguration<Job>, IEntityTypeConfiguration<JobTerm>
{
    private static readonly string[] IdColumns = [nameof(Job.ClusterId), nameof(Job.CommandId)];

    private static readonly string[] DurationColumns = [nameof(Job.WaitMs), nameof(Job.RunMs)];

    public void Configure(EntityTypeBuilder<Job> builder)
    {
        // Each serves both the order by its column and a filter on it, newest first.
        builder.HasIndex(nameof(Job.State), nameof(Job.Created), nameof(Job.Number)).IsDescending(false, true, true);
        foreach (var column in SortText.Columns)
        {
            // The text as it was typed comes last, so that a filter can test it without reading the job's row.
            var sorted = builder.Property(SortText.ColumnFor(column)!).Metadata.Name;
            builder
                .HasIndex(sorted, nameof(Job.Created), nameof(Job.Number), column)
                .IsDescending(false, true, true, false);
        }

        // For the jobs of one cluster or command, whose name may have changed since.
        foreach (var column in IdColumns)
            builder.HasIndex(column, nameof(Job.Created), nameof(Job.Number)).IsDescending(false, true, true);

        // Partial, so that a job is written to them only once, at its end.
        foreach (var column in DurationColumns)
        {
            builder.Property<long?>(column);
            builder
                .HasIndex([column, nameof(Job.Created), nameof(Job.Number)], $"IX_Jobs_{column}")
                .IsDescending(false, true, true)
                .HasFilter($"\"{column}\" IS NOT NULL");
        }

        // For the list as it opens, which must not have to pass over the rows of a large batch.
        builder
            .HasIndex([nameof(Job.Created), nameof(Job.Number)], "IX_Jobs_Folded")
            .HasFilter($"\"{nameof(Job.BatchNumber)}\" IS NULL AND NOT \"{nameof(Job.IsRetried)}\"");

        // For a runner's list. Without the state, counting an owner's unfinished jobs would read all of their jobs.
        builder.HasIndex(nameof(Job.OwnerKey), nameof(Job.State), nameof(Job.Created));

        builder.HasMany(job => job.Terms).WithOne().HasForeignKey(term => term.JobNumber);
    }

    public void Configure(EntityTypeBuilder<JobTerm> builder)
    {
        builder
            .ToTable("JobTerms")
            .HasKey(term => new
            {
                term.JobNumber,
                term.Kind,
                term.Text,
            });
        builder.HasIndex(
            term => new
            {
                term.Kind,
                term.Text,
                term.Created,
                term.JobNumber,
                term.SharedStart,
                term.Name,
            },
            "IX_JobTerms_Text"
        );
    }
}
