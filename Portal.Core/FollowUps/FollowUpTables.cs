using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Jobs;

namespace Portal.Core.FollowUps;

internal sealed class FollowUpTables : IEntityTypeConfiguration<Job>
{
    public void Configure(EntityTypeBuilder<Job> builder)
    {
        builder.Property(job => job.HasFolder);
        builder.Property(job => job.IsArchived);
        foreach (var column in Enum.GetValues<FollowUp>().Select(kind => kind.Column()))
        {
            // The index holds only what is owed, so it stays tiny however many jobs are kept.
            builder.Property<DateTimeOffset?>(column);
            builder.HasIndex(column).HasFilter($"\"{column}\" IS NOT NULL");
        }
    }
}
