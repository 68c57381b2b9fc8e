using System.Text;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs;
using Portal.Core.Scheduling;
using Portal.Tests.SavedJobs;
using Portal.Tests.Sequencing;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Persistence;

/// <summary>What databases differ in by default. scripts/test.sh runs these on each.</summary>
public sealed class StoredValueTests
{
    [Fact]
    public async Task Ids_names_and_tags_compare_exactly_and_any_unicode_is_kept()
    {
        string[] texts =
        [
            "resume",
            "Resume",
            "résumé",
            "resume ",
            "re\u0301sume\u0301",
            "🙂",
            "🙃",
            "数据",
            new('é', 255),
        ];
        await using var portal = await StartAsync();
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        string[] ids = ["job", "Job", "JOB", "jOb", "joB", "JOb", "jOB", "JoB", new('j', 200)];
        foreach (var (id, text) in ids.Zip(texts))
        {
            await portal.SubmitAsync(
                Bash("true") with
                {
                    Id = id,
                    Name = text,
                    Tags = [text.Trim() + (text.EndsWith(' ') ? "_" : "")],
                }
            );
        }

        foreach (var (id, text) in ids.Zip(texts))
        {
            Assert.Equal(text, (await portal.Get<JobQueries>().OpenWithDetailsAsync(Admin, id)).Name);
            Assert.Equal([id], await FindAsync(new JobFilter { Name = new TextPattern(text) }));
        }

        Assert.Equal(["job"], await FindAsync(new JobFilter { Tags = ["resume"] }));
        Assert.Equal(["JOb"], await FindAsync(new JobFilter { Tags = ["🙂"] }));
        Assert.Empty(await FindAsync(new JobFilter { Tags = ["resume "] }));
        Assert.Empty(await FindAsync(new JobFilter { Id = new TextPattern("job ") }));

        Task<List<string>> FindAsync(JobFilter filter) =>
            portal
                .Get<Database>()
                .ReadAsync(async db =>
                    (await SearchConditions.CreateAsync(db, Admin, filter)).FindAll().Select(job => job.Id).ToList()
                );
    }

    [Fact]
    public async Task Files_and_batches_may_be_larger_than_a_packet()
    {
        await using var portal = await StartAsync();

        // MySQL's statements take two bytes for each of these.
        var large = new string('\'', 20 << 20);
        var attached = await portal.RunAsync(Bash("wc -c <large"), ("large", large));
        var draft = new SavedJobDraft(TestSavedJobs.Script("cat empty large | wc -c"))
            .WithFile("large", Encoding.ASCII.GetBytes(large))
            .WithFile("empty", []);
        await portal.Get<SavedJobStore>().SaveAsync(Admin, "large", draft);
        var saved = await portal.RunSavedAsync("large");
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var rows = Enumerable.Range(0, 300).Select(_ => new Dictionary<string, string> { ["TEXT"] = new('x', 60_000) });
        var batch = await portal.SubmitAsync(Bash("true").Each(new BatchRequest { Rows = [.. rows], Parallel = 1 }));

        Assert.Equal(($"{large.Length}\n", $"{large.Length}\n"), (portal.Read(attached), portal.Read(saved)));
        Assert.Equal(
            300,
            await portal.Get<Database>().ReadAsync(db => Task.FromResult(db.RowsOf(batch.Number).Count()))
        );
    }
}
