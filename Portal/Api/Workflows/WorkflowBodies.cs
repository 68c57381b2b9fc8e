using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;

namespace Portal.Api.Workflows;

/// <param name="Problems">For an admin, what in the workflows folder could not be installed.</param>
internal sealed record CatalogueBody(IEnumerable<WorkflowBody> Workflows, IEnumerable<DropProblem> Problems);

internal sealed record WorkflowBody(
    string Id,
    string Version,
    string Name,
    string Category,
    string Description,
    bool Enabled,
    string? WhyNotRunnable,
    IEnumerable<string> Warnings,
    string Source,
    DateTimeOffset Installed
)
{
    public static WorkflowBody Of(InstalledWorkflow workflow) =>
        new(
            workflow.Id,
            workflow.Version,
            workflow.Name,
            workflow.Category,
            AuthorHtml.ToText(workflow.Description),
            workflow.Enabled,
            workflow.WhyNotRunnable,
            workflow.Warnings,
            workflow.Source,
            workflow.Installed
        );
}

/// <summary>What a client needs in order to fill in a workflow's form.</summary>
internal sealed record FormBody(
    WorkflowBody Workflow,
    IEnumerable<string> Versions,
    IEnumerable<InputBody> Inputs,
    IEnumerable<OutputBody> Outputs
)
{
    public static FormBody Of(WorkflowForm form) =>
        new(
            WorkflowBody.Of(form.Workflow),
            form.Versions,
            form.Manifest.Fields.Where(input => input.Visible).Select(input => InputBody.Of(input, form)),
            form.Manifest.Outputs.Select(OutputBody.Of)
        );
}
