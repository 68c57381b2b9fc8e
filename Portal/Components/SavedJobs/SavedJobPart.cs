using Microsoft.AspNetCore.Components;
using Portal.Core.Access;
using Portal.Core.SavedJobs;

namespace Portal.Components.SavedJobs;

/// <summary>A part of a saved job's page. It is drawn again each time that the page reads the saved job.</summary>
public abstract class SavedJobPart : ComponentBase
{
    [CascadingParameter]
    private protected SavedJobSummary Summary { get; set; } = default!;

    [CascadingParameter]
    private protected Caller Caller { get; set; } = default!;

    private protected SavedJob Saved => Summary.Saved;
}
