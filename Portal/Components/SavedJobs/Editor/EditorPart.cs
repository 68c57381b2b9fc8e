using Microsoft.AspNetCore.Components;

namespace Portal.Components.SavedJobs.Editor;

/// <summary>A part of a saved job's editor.</summary>
public abstract class EditorPart : ComponentBase, IHandleEvent
{
    [CascadingParameter]
    private protected SavedJobEdit Edit { get; set; } = default!;

    /// <summary>Draws the whole editor again.</summary>
    [CascadingParameter]
    private Action OnEdited { get; set; } = default!;

    // Each part changes the one edit, and the editor must know when there is something to lose.
    async Task IHandleEvent.HandleEventAsync(EventCallbackWorkItem item, object? arg)
    {
        await item.InvokeAsync(arg);
        OnEdited();
    }
}
