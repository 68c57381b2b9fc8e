using MudBlazor;
using Portal.Core;

namespace Portal.Components.Parts;

internal static class Refusals
{
    /// <summary>Runs an action of Core's. If Core refuses, shows why, and returns false.</summary>
    public static async Task<bool> TryAsync(this ISnackbar snackbar, Func<Task> action)
    {
        try
        {
            await action();
            return true;
        }
        catch (PortalException refused)
        {
            snackbar.Add<Prose>(new() { [nameof(Prose.Text)] = refused.Message }, Severity.Error);
            return false;
        }
    }
}
