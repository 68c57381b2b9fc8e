using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Waits;
using Portal.Core.Nodes;
using Portal.Core.Registry;
using Portal.Core.Routing;
using Portal.Core.Scheduling;

namespace Portal.Components.Routing;

/// <summary>What would become of a form that is still being filled in.</summary>
public sealed record RouteForecast
{
    // Between equal clusters the pick is random. One seed keeps the preview from flickering between them.
    private const int Seed = 0;

    private const string NoMatch = "No cluster and command match these tags.";

    internal Placement? Placement { get; init; }

    internal string? CommandLine { get; init; }

    internal IReadOnlyList<IReadOnlyList<string>> Criteria { get; init; } = [];

    internal IReadOnlyList<Candidate> Candidates { get; init; } = [];

    internal string? Refusal { get; init; }

    /// <summary>For a refused request, the tags that may have been meant.</summary>
    internal IReadOnlyList<string> Hints { get; init; } = [];

    internal IReadOnlyList<SecretReference> Secrets { get; init; } = [];

    internal IReadOnlyList<Identity> Readers { get; init; } = [];

    internal QueueWait? Wait { get; init; }

    /// <summary>The jobs that it would be held for, in words.</summary>
    internal string? Held { get; init; }

    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>For a batch, the command lines of its first rows.</summary>
    internal IReadOnlyList<string> FirstRows { get; init; } = [];

    internal int RowCount { get; init; }

    internal IReadOnlyList<Problem> Problems { get; init; } = [];

    /// <summary>A mistake that the form found by itself, such as a file that is too large.</summary>
    internal string? FormProblem { get; init; }

    internal bool NothingFits => Candidates.Count > 0 && !Candidates.Any(candidate => candidate.Chosen);

    /// <summary>Null while there are too few tags to route by.</summary>
    internal ForecastNotice? Notice
    {
        get
        {
            if (Refusal is not null)
            {
                var reason = NothingFits ? string.Join(' ', [NoMatch, .. Hints]) : Refusal;
                return new(ForecastVerdict.Refused, "Would be refused.", reason);
            }

            if (Placement is null)
                return null;

            var problem = Problems.Count > 0 ? Problems[0].Message : FormProblem;
            if (problem is not null)
                return new(ForecastVerdict.Incomplete, "Not ready.", problem);

            if (Held is not null)
                return new(ForecastVerdict.Waits, "Would be held.", Held);

            return Wait is null
                ? new(ForecastVerdict.Starts, "Would start at once.", "")
                : new(ForecastVerdict.Waits, "Would wait.", Wait.Reason);
        }
    }

    internal static async Task<RouteForecast> OfAsync(
        Caller caller,
        JobRequest request,
        JobPlanner planner,
        NodeDirectory nodes,
        RegistrySnapshot registry,
        Job? earlier = null,
        IReadOnlyList<AttachedFile>? attached = null
    )
    {
        var whole = await PlanAsync(request, attached);
        if (whole.Problems.Count == 0)
            return whole;

        // A half-typed address or an open quote has no bearing on the route, so the route stays in view.
        var routing = new JobRequest
        {
            ClusterCriteria = request.ClusterCriteria,
            CommandCriteria = request.CommandCriteria,
            Applications = request.Applications,
        };
        return await PlanAsync(routing with { MemoryMb = request.MemoryMb > 0 ? request.MemoryMb : null }) with
        {
            CommandLine = null,
            Problems = whole.Problems,
        };

        async Task<RouteForecast> PlanAsync(JobRequest asked, IReadOnlyList<AttachedFile>? files = null)
        {
            try
            {
                var plan = await planner.PreviewAsync(caller, asked, Seed, earlier, files);
                return new RouteForecast
                {
                    Placement = plan.Route.Placement,
                    CommandLine = plan.CommandLine,
                    Criteria = plan.Request.ClusterCriteria,
                    Candidates = plan.Route.Candidates,
                    Refusal = plan.Refusal?.Message,
                    Held = AwaitedJob.Foretell(plan.Awaited),
                    Warnings = plan.Warnings,
                    FirstRows = plan.PreviewRows(),
                    RowCount = plan.Request.Options.Batch?.Rows.Count ?? 0,
                    Secrets = plan.Secrets,
                    Readers = plan.Readers,
                    Hints = plan.Refusal is null ? [] : [.. Misspellings.In(plan.Request.ToRouteRequest(), registry)],
                    Wait = await nodes.ForecastAsync(plan),
                };
            }
            catch (PortalException refused) when (refused.Problems.Count > 0)
            {
                return new RouteForecast { Problems = [.. refused.Problems.Select(RequestLabels.Reword)] };
            }
        }
    }

    /// <summary>Adds the first bad name, which would otherwise be refused only after the upload.</summary>
    internal RouteForecast CheckFileNames(string field, IEnumerable<string?> names) =>
        names.Select(AttachmentNames.MistakeIn).OfType<string>().FirstOrDefault() is { } mistake
            ? With(new(field, mistake))
            : this;

    /// <summary>Adds the one mistake that only the database knows of.</summary>
    internal async Task<RouteForecast> CheckIdAsync(Caller caller, string id, JobQueries jobs)
    {
        if (id.Length == 0 || Problems.Any(problem => problem.Field == "id") || !await jobs.IsTakenAsync(caller, id))
            return this;

        return With(new("id", JobRequestRules.IdIsTaken(id)));
    }

    private RouteForecast With(Problem problem) => this with { Problems = [.. Problems, problem] };
}
