using Portal.Core.Access;
using Portal.Core.Jobs;

namespace Portal.Components.Jobs;

/// <summary>The jobs that are ticked for a kill. Only those in view stay ticked, so nothing is killed unseen.</summary>
public sealed class JobSelection
{
    private readonly HashSet<long> _ticked = [];
    private List<Job> _killable = [];

    internal IReadOnlyList<Job> Ticked => _killable.FindAll(IsTicked);

    internal bool HasChoices => _killable.Count > 0;

    internal bool IsComplete => HasChoices && _ticked.Count == _killable.Count;

    /// <summary>Takes in the rows that are now in view.</summary>
    internal void Offer(IEnumerable<Job> jobs, Caller caller)
    {
        _killable =
        [
            .. jobs.Where(job => !job.State.IsFinal() && job.State != JobState.Stopping && caller.MayKill(job)),
        ];
        _ticked.IntersectWith(_killable.Select(job => job.Number));
    }

    internal bool CanTick(Job job) => _killable.Exists(killable => killable.Number == job.Number);

    internal bool IsTicked(Job job) => _ticked.Contains(job.Number);

    internal void Set(Job job, bool ticked)
    {
        if (ticked && CanTick(job))
            _ticked.Add(job.Number);
        else
            _ticked.Remove(job.Number);
    }

    internal void SetAll(bool ticked) => _killable.ForEach(job => Set(job, ticked));
}
