using Portal.Api.Jobs;
using Portal.Components.Jobs;
using Portal.Core.Access;
using Portal.Core.Dashboard;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;

namespace Portal.Components.Dashboard;

/// <summary>The lists of jobs behind the dashboard's figures.</summary>
internal sealed class DashboardLinks(Caller caller)
{
    public static readonly StateGroup[] Ended = [StateGroup.Succeeded, StateGroup.Failed, StateGroup.Killed];

    public string Now(StateGroup state, ClusterLoad? cluster = null) => List(On(cluster) with { States = [state] });

    public string Since(DateTimeOffset from, StateGroup[] states, ClusterLoad? cluster = null) =>
        List(On(cluster) with { States = states, From = from });

    public string Step(DateTimeOffset from, DateTimeOffset before) =>
        List(
            new JobListQuery
            {
                States = Ended,
                From = from,
                Before = before,
            }
        );

    public string Longest(JobColumn time, DateTimeOffset from) =>
        List(
            new JobListQuery
            {
                States = Ended,
                From = from,
                Sort = time,
            }
        );

    /// <summary>A runner's figures count their own jobs, and not those that are shared with them. All figures count each attempt and row.</summary>
    private string List(JobListQuery query) =>
        JobLinks.List(query with { Show = caller.SeesAllJobs() ? null : JobOwnership.Mine, IsUnfolded = true });

    private static JobListQuery On(ClusterLoad? cluster) =>
        cluster?.Id is { } id ? new() { ClusterId = id } : new() { Cluster = cluster?.Name };
}
