namespace Portal.Core.Jobs;

/// <summary>How a job was submitted. It is stored by name.</summary>
internal enum JobSource
{
    Api,
    Form,

    /// <summary>One of the examples on the dashboard.</summary>
    Example,
    Rerun,
    Workflow,
    Retry,

    /// <summary>A row of a batch.</summary>
    Batch,

    /// <summary>A saved job that somebody started by hand.</summary>
    SavedJob,

    /// <summary>A saved job that its schedule, a backfill or the saved jobs before it started.</summary>
    Schedule,
}
