using System.Text;
using Portal.Core;
using Portal.Core.Differences;
using Portal.Core.Registry;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Tests.Support;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Differences;

/// <summary>What changed since it last worked?</summary>
public sealed class ComparisonTests
{
    [Fact]
    public async Task A_failure_is_held_against_the_last_success_in_script_parameters_and_registry()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.EditRegistryAsync(registry => registry.Add(TestRegistry.Application("lib")));
        await portal.EditRegistryAsync(registry =>
            registry.Change<Command>("bash", bash => bash with { ApplicationIds = ["lib"] })
        );
        await SaveAsync("true");
        await portal.RunSavedAsync("report", "region=west");
        var worked = await portal.RunSavedAsync("report", "region=north");
        await SaveAsync("false\r");
        await portal.EditRegistryAsync(registry =>
            registry.Change<Application>("lib", lib => lib with { Version = "2" })
        );
        await portal.RunSavedAsync("report", "region=east");
        var failed = await portal.RunSavedAsync("report", "region=south");

        var comparison = await portal.Get<JobComparer>().CompareAsync(Admin, null, failed.Id);

        Assert.Equal(worked.Id, comparison.Before.Id);
        Assert.Equal(
            [
                "File run.sh: -true +false␍",
                "Variable region: -north +south",
                "Applications: -lib, version 1 (lib) +lib, version 2 (lib)",
            ],
            comparison.Differences.Select(Describe)
        );

        Task SaveAsync(string script)
        {
            var draft = new SavedJobDraft(Script("bash run.sh").Asking(new Parameter { Name = "region" }));
            return portal
                .Get<SavedJobStore>()
                .SaveAsync(Admin, "report", draft.WithFile("run.sh", Encoding.UTF8.GetBytes(script)));
        }
    }

    [Fact]
    public async Task Any_two_jobs_can_be_compared_by_somebody_who_may_read_both()
    {
        await using var portal = await TestPortal.StartAsync();
        var ana = await portal.SignInAsync("ana");
        var (first, second) = (
            await portal.RunAsync(Bash("true")),
            await portal.RunAsync(Bash("true").SharedWith("ana"))
        );
        var comparer = portal.Get<JobComparer>();

        Assert.Empty((await comparer.CompareAsync(Admin, first.Id, second.Id)).Differences);
        await RefusalAsync(Refusal.Forbidden, () => comparer.CompareAsync(ana, first.Id, second.Id));
        Assert.Contains(
            "name a job to compare it with",
            await RefusalAsync(Refusal.NotFound, () => comparer.CompareAsync(Admin, null, second.Id))
        );
    }

    [Fact]
    public void The_lines_that_went_and_came_lead_from_one_text_to_the_other()
    {
        var random = new Random(17);
        for (var round = 0; round < 500; round++)
        {
            // So short that no line is far enough from a change to be left out.
            var (before, after) = (Text(), Text());
            var (earlier, later) = (new Description(), new Description());
            earlier.Add("Script", before);
            later.Add("Script", after);

            var differences = TextDifference.Between(earlier, later);

            Assert.Equal(before == after ? 0 : 1, differences.Count);
            Assert.All(differences, difference =>
                Assert.Equal((before, after), (Without("+", difference), Without("-", difference)))
            );
        }

        string Text() => string.Join('\n', random.GetItems<string>(["a", "b", " a", ""], random.Next(1, 3)));

        static string Without(string mark, TextDifference difference) =>
            string.Join('\n', difference.Lines.Where(line => line.Mark != mark).Select(line => line.Text));
    }

    private static string Describe(TextDifference difference) =>
        $"{difference.Subject}: {string.Join(' ', difference.Lines.Select(line => line.Mark + line.Text))}";

    [Theory]
    [InlineData("a\n", null, "Text: -a")]
    [InlineData(null, "b\n", "Text: +b")]
    [InlineData("a\n", "a", "Text:  a -")]
    public void A_final_newline_shows_as_a_line_only_where_it_is_the_difference(
        string? old,
        string? text,
        string expected
    )
    {
        var (before, after) = (new Description(), new Description());
        before.Add("Text", old);
        after.Add("Text", text);

        Assert.Equal(expected, Describe(Assert.Single(TextDifference.Between(before, after))));
    }
}
