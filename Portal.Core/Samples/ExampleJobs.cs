using System.Text;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;

namespace Portal.Core.Samples;

/// <param name="Files">The script, then its arguments. Each is attached.</param>
internal sealed record ExampleJob(string Name, string Description, params string[] Files)
{
    public bool ReadsTable => Array.Exists(Files, name => name.EndsWith(".csv", StringComparison.Ordinal));
}

/// <summary>Jobs that a new user can run with one click. They are submitted like any other job.</summary>
internal sealed class ExampleJobs(JobPlanner planner, JobSubmitter submitter, AttachmentStore attachments)
{
    private static readonly ExampleJob[] All =
    [
        new("Watch live progress", "Counts primes for 20 seconds, with a coloured progress bar.", "progress.sh"),
        new(
            "Summarise a CSV",
            "Reads an attached table of orders, and writes summary.csv.",
            "summarise.sh",
            "orders.csv"
        ),
        new("Try a kill", "Starts three workers, one of them detached. Kill finds them all.", "stubborn.sh"),
    ];

    public static bool IsOne(Job job) => Array.Exists(All, example => example.Name == job.Name);

    /// <summary>Empty if the caller may not submit jobs, or if no cluster would accept them.</summary>
    public async Task<IReadOnlyList<ExampleJob>> AvailableToAsync(Caller caller)
    {
        if (caller.Role < Role.Analyst)
            return [];

        var plan = await planner.PreviewAsync(caller, RequestFor(caller, All[0]));
        return plan.Refusal is null ? All : [];
    }

    public async Task<Job> SubmitAsync(Caller caller, ExampleJob example)
    {
        using var files = attachments.Begin();
        foreach (var name in example.Files)
        {
            using var content = new MemoryStream(Encoding.UTF8.GetBytes(EmbeddedFiles.Read(name)));
            await files.AddAsync(name, content, CancellationToken.None);
        }

        var request = RequestFor(caller, example);
        return await submitter.SubmitAsync(Submission.Of(caller, request, JobSource.Example), request, files);
    }

    private static JobRequest RequestFor(Caller caller, ExampleJob example) =>
        new()
        {
            Name = example.Name,
            User = caller.Name,
            Version = "1",
            Description = example.Description,
            Tags = example.ReadsTable ? ["example", PortalProgram.Tag] : ["example"],
            CommandArgs = string.Join(' ', example.Files),
            ClusterCriteria =
            [
                [SampleRegistry.ClusterTag],
            ],
            CommandCriteria = [SampleRegistry.CommandTag],
        };
}
