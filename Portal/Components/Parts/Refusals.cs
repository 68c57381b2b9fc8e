using MudBlazor;
using Portal.Core;
using Portal.Core.Persistence;
using Portal.Markup;

namespace Portal.Components.Parts;

internal static class Refusals
{
    /// <summary>Runs an action of Core's. If Core refuses, shows why, and returns false.</summary>
    public static async Task<bool> TryAsync(this ISnackbar snackbar, Func<Task> action)
    {
        if (await CatchAsync(action) is not { } why)
            return true;

        snackbar.Add<Prose>(new() { [nameof(Prose.Text)] = why }, Severity.Error);
        return false;
    }

    /// <summary>For a form, which shows the refusal beside what was typed. Null if there was none.</summary>
    public static async Task<string?> CatchAsync(Func<Task> action)
    {
        try
        {
            await action();
            return null;
        }
        catch (Exception error) when (((error as PortalException)?.Message ?? StorageFaults.Explain(error)) is { } why)
        {
            return why;
        }
    }
}
