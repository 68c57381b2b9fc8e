using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Portal.E2E.Auth.Support;
using Portal.E2E.Outputs;
using Portal.E2E.Submit;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.SavedJobs;

[Collection(typeof(OnOneSite))]
public sealed class SavedJobStoryTests(Site site, SharedServices shared)
{
    [Fact]
    public async Task An_analyst_saves_and_shares_a_job_a_runner_runs_it_and_its_failure_is_heard_and_explained()
    {
        using var receiver = new AlertReceiver();
        await site.Provider.DefineAsync("sub-ida", "ida", [Site.Admins]);
        await site.Provider.DefineAsync("sub-sam", "sam", [Site.Analysts]);
        await site.Provider.DefineAsync("sub-ruth", "ruth", [Site.Runners]);
        await using var ida = await site.SignInAsync(shared, "sub-ida", "admin");
        await using var ruth = await site.SignInAsync(shared, "sub-ruth", "profile");
        await Expect(ruth.Page.Locator("[data-fact=email]")).ToHaveTextAsync("sub-ruth@example.com");
        await AddChannelAsync(ida, receiver);

        await using var sam = await site.SignInAsync(shared, "sub-sam", "submit");
        var form = new SubmitForm(sam);
        await form.FillAsync(
            """echo "sales in ${region:-all}"; [ "$region" != west ] || { echo no data >&2; exit 2; }"""
        );
        await form.RunAsync();
        await sam.Button("Save").ClickAsync();
        await sam.Link("Edit").ClickAsync();
        await FillEditorAsync(sam);
        await Expect(sam.Page.Locator("[data-fact=forecast]"))
            .ToContainTextAsync("its next run would get bash on local");
        await Expect(sam.Page.Locator("[data-fact=schedule]"))
            .ToHaveTextAsync("At 02:30 on day 1 of the month (Europe/Vienna)");

        await RunAsync(ruth, form.Name, "south");
        await Expect(new LogPanel(ruth).Lines).ToHaveTextAsync(["sales in south"]);
        await Expect(ruth.JobState).ToHaveTextAsync("Succeeded");
        await RunAsync(ruth, form.Name, "west");
        await Expect(ruth.JobState).ToHaveTextAsync("Failed");

        var alert = (await receiver.WaitForAsync(2))[1];
        Assert.Equal(($"{form.Name} failed", $"{site.PublicUrl}jobs/{ruth.JobId}"), (alert["title"], alert["url"]));
        Assert.Equal(("ruth", "no data"), (alert["startedBy"], alert["log"]));
        await Expect(sam.Page.Locator("table.deliveries")).ToContainTextAsync("channel:story");
        await sam.Page.Locator($".saved-runs a[href='jobs/{ruth.JobId}']").ClickAsync();
        await Expect(sam.Page.Locator(".difference del")).ToContainTextAsync(["south"]);
        await Expect(sam.Page.Locator(".difference ins")).ToContainTextAsync(["west"]);
        await ruth.Link("Run again").ClickAsync();
        await Expect(ruth.Field("Region")).ToHaveValueAsync("west");
        Assert.Empty(ida.Errors.Concat(sam.Errors).Concat(ruth.Errors));
    }

    private static async Task AddChannelAsync(Visit admin, AlertReceiver receiver)
    {
        await admin.Button("Add a channel").ClickAsync();
        var dialog = admin.Page.GetByRole(AriaRole.Dialog);
        await dialog.GetByLabel("Name").FillAsync("story");
        await dialog.GetByLabel("Kind").SelectOptionAsync("Webhook");
        await dialog.GetByLabel("Address").FillAsync(receiver.Url);
        await dialog.GetByLabel("Signing secret").FillAsync(AlertReceiver.Secret);
        await dialog.GetByRole(AriaRole.Checkbox).CheckAsync();
        await admin.Button("Save the channel").ClickAsync();
        await admin.Button("Send test to story").ClickAsync();
        Assert.Equal("test", (await receiver.WaitForAsync(1))[0]["event"]);
    }

    private static async Task FillEditorAsync(Visit owner)
    {
        await owner.Button("Add a parameter").ClickAsync();
        await owner.Field("Name").FillAsync("region");
        await owner.Field("Type").SelectOptionAsync("choice");
        await owner.Field("Values").FillAsync("north\nsouth\nwest");
        await owner.Field("Default").FillAsync("east");
        await owner.Field("Label").FillAsync("Region");
        await owner.Field("Schedule").SelectOptionAsync(new SelectOptionValue { Label = "On the first of the month" });
        await owner.Field("Time zone").FillAsync("Europe/Vienna");
        await owner.Field("Time of day").FillAsync("02:30");
        await Expect(owner.Page.Locator(".next-times li"))
            .ToHaveTextAsync(Enumerable.Repeat(new Regex(" 1 .*02:30"), 5));
        await owner.Button("Add an alert").ClickAsync();
        await owner.Field("Send to").FillAsync("channel:story");
        await owner.Button("Share it").ClickAsync();
        await owner.Field("Person or team").FillAsync("ruth");
        await owner.Button("Save changes").ClickAsync();

        await Expect(owner.Field("Default")).ToBeFocusedAsync();
        await Expect(owner.Field("Default")).ToHaveAccessibleDescriptionAsync(new Regex("breaks its own rule"));
        await owner.Field("Default").FillAsync("north");
        await owner.Button("Save changes").ClickAsync();
    }

    private static async Task RunAsync(Visit runner, string name, string region)
    {
        await runner.Link("Workflows").ClickAsync();
        await runner.Page.Locator(".workflow-card", new() { HasText = name }).ClickAsync();
        await runner.Field("Region").SelectOptionAsync(region);
        await Expect(runner.Page.Locator(".panel h2")).ToHaveTextAsync(["Run it now", "Your runs"]);
        await runner.Button("Run").ClickAsync();
    }
}
