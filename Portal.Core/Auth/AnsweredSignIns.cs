using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;

namespace Portal.Core.Auth;

internal sealed record AnsweredSignIn(string Hash, DateTimeOffset Expires);

/// <summary>The sign-in and sign-out requests that have been answered, so that no node takes one a second time.</summary>
internal sealed class AnsweredSignIns(Database database, TimeProvider clock)
{
    /// <summary>False if it has been answered before.</summary>
    public Task<bool> TryAddAsync(string requestId, TimeSpan keepFor) =>
        database.WriteAsync(async db =>
        {
            var now = clock.GetUtcNow();
            await db.Set<AnsweredSignIn>().Where(old => old.Expires < now).ExecuteDeleteAsync();
            db.Add(new AnsweredSignIn(TokenSecrets.Hash(requestId), now + keepFor));
            try
            {
                await db.SaveChangesAsync();
                return true;
            }
            catch (DbUpdateException error) when (db.IsDuplicate(error))
            {
                return false;
            }
        });
}

internal sealed class AnsweredSignInTable : IEntityTypeConfiguration<AnsweredSignIn>
{
    public void Configure(EntityTypeBuilder<AnsweredSignIn> builder) =>
        builder.ToTable("AnsweredSignIns").HasKey(answered => answered.Hash);
}
