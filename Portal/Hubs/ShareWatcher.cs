using System.Security.Claims;
using Microsoft.Extensions.Options;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Hubs;

/// <summary>Notices when the reader of a stream leaves the team, or the job is no longer shared with them.</summary>
internal sealed class ShareWatcher(JobQueries jobs, IOptions<AccessOptions> access, TimeProvider clock)
{
    /// <summary>Cancels <paramref name="stream"/> once the user may no longer read the job.</summary>
    /// <returns>Why it did. Null if the stream ended first, or the user's right rests on no share.</returns>
    public async Task<string?> WatchAsync(ClaimsPrincipal user, string jobId, CancellationTokenSource stream)
    {
        using var ticks = new PeriodicTimer(access.Value.Recheck, clock);
        await using var stop = stream.Token.Register(ticks.Dispose);
        while (await ticks.WaitForNextTickAsync(CancellationToken.None))
        {
            try
            {
                var caller = await user.ToCurrentCallerAsync();
                if (caller.Controls(await jobs.OpenAsync(caller, jobId)))
                    return null;
            }
            catch (PortalException refused) when (refused.Kind is Refusal.Forbidden or Refusal.NotFound)
            {
                await stream.CancelAsync();
                return refused.Message;
            }
            catch (Exception error) when (error is PortalException || Database.IsFault(error))
            {
                // The whole connection is closed if the database or the provider stays away for long.
            }
        }

        return null;
    }
}
