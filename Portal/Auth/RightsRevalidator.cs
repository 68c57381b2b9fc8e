using System.Security.Claims;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Auth;

namespace Portal.Auth;

/// <summary>Notices when the credential of an open page or stream expires, is revoked, or changes its role.</summary>
internal sealed partial class RightsRevalidator(
    IOptions<AccessOptions> options,
    TimeProvider clock,
    ILogger<RightsRevalidator> logger
)
{
    /// <summary>How long a caller keeps their rights while the database or the provider does not answer.</summary>
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(30);

    /// <summary>Calls <paramref name="lapsed"/> once the rights lapse, unless the connection closes first.</summary>
    /// <param name="teamsChanged">Gets the same caller with the teams that they are in now.</param>
    public void Watch(
        ClaimsPrincipal user,
        Action lapsed,
        CancellationToken closed,
        Action<Caller>? teamsChanged = null
    )
    {
        if (user.Recheck() is { } recheck)
            _ = WatchAsync(user.ToCaller(), recheck, lapsed, teamsChanged, closed);
    }

    private async Task WatchAsync(
        Caller caller,
        CredentialCheck recheck,
        Action lapsed,
        Action<Caller>? teamsChanged,
        CancellationToken closed
    )
    {
        using var ticks = new PeriodicTimer(options.Value.Recheck, clock);
        await using var stop = closed.Register(ticks.Dispose);
        var confirmed = clock.GetTimestamp();
        while (await ticks.WaitForNextTickAsync(CancellationToken.None))
        {
            var (isAnswered, current) = await RecheckAsync(caller, recheck);
            if (!isAnswered && clock.GetElapsedTime(confirmed) < GracePeriod)
                continue;

            if (current != caller)
                break;

            confirmed = clock.GetTimestamp();
            if (!current.Teams.SequenceEqual(caller.Teams) && !closed.IsCancellationRequested)
                teamsChanged?.Invoke(current);

            caller = current;
        }

        if (!closed.IsCancellationRequested)
            lapsed();
    }

    /// <summary>Who the credential stands for now, if anybody. There is no answer if the check fails or times out.</summary>
    private async Task<(bool IsAnswered, Caller? Current)> RecheckAsync(Caller caller, CredentialCheck recheck)
    {
        try
        {
            var admission = await recheck().AsTask().WaitAsync(options.Value.Recheck, clock);
            return (true, admission.Caller);
        }
        catch (CredentialException)
        {
            return (true, null);
        }
        catch (Exception error)
        {
            LogUnchecked(caller.Name, error.Message);
            return (false, null);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Could not check whether {User} is still signed in: {Reason}")]
    private partial void LogUnchecked(string user, string reason);
}
