using System.Text;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Execution;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>Reads the last lines of a job's log for an alert. Its secrets were masked before they reached the disk.</summary>
internal sealed class LogExcerpts(Database database, IJobFileReader reader)
{
    private const int MaxLines = 10;
    private const int MaxBytes = 1500;

    /// <summary>From stderr for a failure, if there is any, and otherwise from stdout. Null for no output.</summary>
    public async Task<string?> ReadAsync(string? jobId, CancellationToken cancellation)
    {
        var job = await database.ReadAsync(db =>
            db.Set<Job>().SingleOrDefaultAsync(found => found.Id == jobId, cancellation)
        );
        if (job is not { Started: not null, IsBatch: false })
            return null;

        // A workflow's steps report their errors on stdout.
        string[] logs =
            job.IsFailure && !job.IsWorkflowRun
                ? [JobDirectories.Stderr, JobDirectories.Stdout]
                : [JobDirectories.Stdout, JobDirectories.Stderr];
        var owner = new Caller(job.OwnerKey, job.User, Role.Runner);
        try
        {
            foreach (var log in logs)
            {
                var bytes = await reader.ReadEndAsync(owner, job, log, MaxBytes, cancellation);
                if (LastError.LinesIn(Encoding.UTF8.GetString(bytes)) is [_, ..] lines)
                    return string.Join('\n', lines.TakeLast(MaxLines));
            }

            return null;
        }
        catch (Exception error) when (error is PortalException or IOException)
        {
            // The alert matters most when a node is lost, and its logs with it.
            return "(The log could not be read.)";
        }
    }
}
