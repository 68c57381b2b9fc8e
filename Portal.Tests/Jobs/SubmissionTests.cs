using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Testing;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Jobs;

public sealed class SubmissionTests
{
    [Fact]
    public async Task A_request_with_mistakes_names_them_all_and_leaves_nothing()
    {
        await using var portal = await StartAsync();
        var request = Bash("true") with
        {
            Id = "..",
            Name = "",
            ClusterCriteria =
            [
                [" "],
            ],
            CommandCriteria = [],
            TimeoutSeconds = 0,
            Email = "nobody",
            CommandArgs = "a; b",
        };

        var refused = await Assert.ThrowsAsync<PortalException>(() => portal.SubmitAsync(request, ("a.txt", "a")));

        Assert.Equal(
            ["id", "name", "clusterCriterias", "commandCriteria", "timeout", "email", "commandArgs"],
            refused.Problems.Select(problem => problem.Field)
        );
        await Assert.ThrowsAsync<PortalException>(() => portal.Get<JobQueries>().GetAsync(Admin, ".."));
        Assert.Empty(Directory.GetFileSystemEntries(portal.Temp.PathOf("data/attachments")));
    }

    [Theory]
    [InlineData("type:none", null, JobState.Failed, "`local` lacks `type:none`")]
    [InlineData("type:local", 20_000, JobState.Invalid, "Portal:Jobs:MaxMemoryMb")]
    public async Task A_well_formed_request_that_cannot_run_is_recorded_with_the_reason(
        string tag,
        int? memory,
        JobState state,
        string reason
    )
    {
        await using var portal = await StartAsync();

        var refused = await Assert.ThrowsAsync<PortalException>(() =>
            portal.SubmitAsync(
                Bash("true") with
                {
                    Id = "x",
                    ClusterCriteria =
                    [
                        [tag],
                    ],
                    MemoryMb = memory,
                }
            )
        );

        var job = await portal.Get<JobQueries>().GetAsync(Admin, "x");
        Assert.Equal((state, refused.Message, null, null), (job.State, job.Message, job.Started, job.Finished));
        Assert.Contains(reason, job.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Of_many_submissions_with_one_id_one_wins_and_keeps_its_own_attachment()
    {
        await using var portal = await StartAsync();
        var attempts = Enumerable
            .Range(0, 8)
            .Select(i =>
                Task.Run(() =>
                    portal.SubmitAsync(Bash("cat mine") with { Id = "same", Name = $"{i}" }, ("mine", $"{i}"))
                )
            )
            .ToList();

        await Assert.ThrowsAsync<PortalException>(() => Task.WhenAll(attempts));

        var winner = await portal.EndOfAsync(await Assert.Single(attempts, attempt => attempt.IsCompletedSuccessfully));
        Assert.Equal(winner.Name, portal.Read(winner));
        Assert.All(attempts.Where(attempt => attempt.IsFaulted), attempt =>
            Assert.Equal(Refusal.Conflict, ((PortalException)attempt.Exception!.InnerException!).Kind)
        );
        Assert.Equal(
            SharedDatabases.Default is null ? 1 : 0,
            Directory.GetDirectories(portal.Temp.PathOf("data/attachments")).Length
        );
    }

    [Theory]
    [InlineData("../x")]
    [InlineData("a\\b")]
    [InlineData(".")]
    [InlineData("")]
    [InlineData("stdout")]
    [InlineData("first")]
    public async Task An_attachment_needs_a_plain_name_of_its_own(string name)
    {
        await using var portal = await StartAsync();

        var refused = await Assert.ThrowsAsync<PortalException>(() =>
            portal.SubmitAsync(Bash("true"), ("first", ""), (name, ""))
        );

        Assert.Equal(Refusal.Malformed, refused.Kind);
    }

    [Theory]
    [InlineData("12345", "")]
    [InlineData("1234", "123")]
    public async Task Attachments_past_a_limit_are_refused(string first, string second)
    {
        await using var portal = await StartAsync(
            "Portal:Jobs:MaxAttachmentBytes=4",
            "Portal:Jobs:MaxTotalAttachmentBytes=6"
        );

        var refused = await Assert.ThrowsAsync<PortalException>(() =>
            portal.SubmitAsync(Bash("true"), ("a", first), ("b", second))
        );

        Assert.Equal(Refusal.TooLarge, refused.Kind);
        Assert.Equal(JobState.Succeeded, (await portal.RunAsync(Bash("true"), ("a", "1234"), ("b", "12"))).State);
    }

    [Fact]
    public async Task An_admin_submits_for_the_user_named_and_anyone_else_for_themselves()
    {
        await using var portal = await StartAsync();
        var planner = portal.Get<JobPlanner>();
        var request = Bash("true") with { User = "etl" };

        Assert.Equal("etl", (await planner.PreviewAsync(Admin, request)).Owner.Name);
        Assert.Equal(
            "analyst",
            (await planner.PreviewAsync(Caller.Named("analyst", Role.Analyst), request)).Request.User
        );
    }

    [Fact]
    public async Task A_waiting_job_keeps_the_command_that_it_was_routed_to()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=1");
        var first = await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);
        var second = await portal.SubmitAsync(Bash("echo as submitted"));

        await portal.EditRegistryAsync(registry => registry.Remove<Command>("bash").Remove<Cluster>("local"));
        portal.OpenGate(first);

        Assert.Equal("as submitted\n", portal.Read(await portal.EndOfAsync(second)));
    }
}
