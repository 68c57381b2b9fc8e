using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.Options;
using Portal.Components.Submit;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Secrets;
using Portal.Core.Sharing;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;

namespace Portal.Components.Workflows;

public sealed partial class WorkflowFormView
{
    private WorkflowForm? _form;
    private EarlierRun? _earlier;
    private RequestOptions _options = RequestOptions.None;
    private OptionChoices? _choices;
    private string? _refusal;
    private bool _mayResume;

    [Parameter, EditorRequired]
    public string Id { get; set; } = "";

    [Parameter]
    public string? Version { get; set; }

    [Parameter]
    public string? From { get; set; }

    [CascadingParameter]
    private Caller Caller { get; set; } = default!;

    [Inject]
    private WorkflowForms Forms { get; set; } = default!;

    [Inject]
    private WorkflowCatalogue Catalogue { get; set; } = default!;

    [Inject]
    private JobQueries Queries { get; set; } = default!;

    [Inject]
    private IOptions<JobOptions> Options { get; set; } = default!;

    [Inject]
    private JobReruns Reruns { get; set; } = default!;

    [Inject]
    private JobSharing Sharing { get; set; } = default!;

    [Inject]
    private SecretStore Secrets { get; set; } = default!;

    private bool IsSequenced =>
        _options is not { Retry: null, After: null, AfterAny: null, Alerts: null } || _earlier?.JobFiles.Count > 0;

    protected override async Task OnInitializedAsync()
    {
        try
        {
            _choices = await OptionChoices.LoadAsync(Caller, Sharing, Secrets);
            var job = From is null ? null : await Queries.OpenWithDetailsAsync(Caller, From);
            if (job is not null)
            {
                _earlier = EarlierRun.Of(job);
                _options = (await Reruns.RequestFromAsync(Caller, job)).Options;
            }

            // A run is repeated with its own version, if that is still enabled.
            var same = _earlier is null
                ? null
                : (await Catalogue.EnabledAsync(Id)).Find(workflow => workflow.Version == _earlier.Version);
            _form = await Forms.OpenAsync(Caller, Id, Version ?? same?.Version, CancellationToken.None);
            _mayResume =
                job is not null
                && _earlier?.WorkflowId == Id
                && WorkflowSubmitter.MayResume(Caller, job, _form.Manifest);
        }
        catch (PortalException refused)
        {
            _refusal = refused.Message;
        }
    }

    private string VersionNote(string currentVersion) =>
        _earlier is null || _earlier.Version == currentVersion ? "" : $", which used version {_earlier.Version}";

    private IEnumerable<FormField> Fields(WorkflowForm form)
    {
        var counted = form.Manifest.Fields.ToHashSet();
        return form
            .Manifest.Inputs.Where(input => input.Visible && (input.IsLayout || counted.Contains(input)))
            .Select((input, number) => new FormField(form, input, number, _earlier));
    }
}
