using System.Security.Claims;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server;

namespace Portal.Auth;

/// <summary>
/// Signs an open page out when its rights lapse. <c>Routes</c> then removes every component, so that no event handler
/// is left. A change of teams only gives the components a new caller, so nothing that was typed is lost.
/// </summary>
internal sealed class RevalidatingAuthStateProvider : ServerAuthenticationStateProvider, IDisposable
{
    private readonly RightsRevalidator _revalidator;
    private CancellationTokenSource _replaced = new();

    public RevalidatingAuthStateProvider(RightsRevalidator revalidator)
    {
        _revalidator = revalidator;

        // Raised when the circuit opens, and again whenever its browser reconnects.
        AuthenticationStateChanged += state => _ = WatchAsync(state);
    }

    public void Dispose()
    {
        _replaced.Cancel();
        _replaced.Dispose();
    }

    private async Task WatchAsync(Task<AuthenticationState> state)
    {
        var current = new CancellationTokenSource();
        using (var earlier = Interlocked.Exchange(ref _replaced, current))
            earlier.Cancel();

        var replaced = current.Token;
        var user = (await state).User;
        _revalidator.Watch(user, SignOut, replaced, teamsChanged: caller =>
            Show(caller.ToPrincipal(user.Identity!.AuthenticationType!, user.Recheck()))
        );
    }

    private void SignOut() => Show(new ClaimsPrincipal(new ClaimsIdentity()));

    private void Show(ClaimsPrincipal user) => SetAuthenticationState(Task.FromResult(new AuthenticationState(user)));
}
