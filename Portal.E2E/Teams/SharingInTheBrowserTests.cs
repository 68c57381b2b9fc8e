using Microsoft.Playwright;
using Portal.E2E.Auth.Support;
using Portal.E2E.Outputs;
using Portal.E2E.Submit;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Teams;

[Collection(typeof(OnOneSite))]
public sealed class SharingInTheBrowserTests(Site site, SharedServices shared)
{
    [Fact]
    public async Task Two_people_in_a_group_at_the_provider_share_a_job_that_has_a_secret_until_the_team_changes()
    {
        await site.Provider.DefineAsync("sub-olga", "olga", [Site.Admins]);
        await site.Provider.DefineAsync("sub-nina", "nina", [Site.Analysts, "data-engineers"]);
        await site.Provider.DefineAsync("sub-omar", "omar", [Site.Runners, "data-engineers"]);
        await using var olga = await site.SignInAsync(shared, "sub-olga", "teams");
        await olga.Button("New team").ClickAsync();
        await olga.Field("Name").FillAsync("data");
        await olga.Page.GetByLabel("Groups at the provider").FillAsync("data-engineers");
        await olga.Button("Save").ClickAsync();
        await Expect(olga.Page.Locator("table.teams")).ToContainTextAsync("data-engineers");

        await using var nina = await site.SignInAsync(shared, "sub-nina", "secrets");
        await SetSecretAsync(nina, "DB_PASSWORD", $"{new string('x', 60_000)}\nthe-second-line\n");
        var id = await SubmitAsync(nina, $"""echo "$REGION"; tail -2 <<<"$DB_PASSWORD" | head -1; {ApiClient.Gate}""");

        // A runner, who does not even see the row of a job that is not shared.
        await using var omar = await site.SignInAsync(shared, "sub-omar", $"jobs/{id}");
        await Expect(omar.Page.Locator(".empty-state")).ToContainTextAsync("This job belongs to nina");

        await nina.Button("Share").ClickAsync();
        await nina.Field("Add people or teams").FillAsync("team:dta");
        await nina.Button("Add").ClickAsync();
        await Expect(nina.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("There is no team dta");
        await nina.Field("Add people or teams").FillAsync("team:data");
        await nina.Button("Done").ClickAsync();
        await Expect(nina.Page.Locator("[data-fact=shared]")).ToHaveTextAsync("data (team)");
        await nina.Button("Copy link").ClickAsync();
        await Expect(nina.Page.Locator(".mud-snackbar"))
            .ToContainTextAsync("Only you, the team data and admins can open");

        await Expect(new LogPanel(omar).Lines).ToHaveTextAsync(["north $east", "***"]);
        await Expect(omar.Page.Locator(".page-actions button")).ToHaveTextAsync(["Copy link"]);
        await omar.Link("Jobs").ClickAsync();
        await omar.Field("Show").SelectOptionAsync("Shared");
        await omar.Page.Locator($"a[href='jobs/{id}']").ClickAsync();
        await Expect(new LogPanel(omar).Lines).ToHaveCountAsync(2);

        await olga.Button("Edit data").ClickAsync();
        await Expect(olga.Page.GetByLabel("Groups at the provider")).ToHaveValueAsync("data-engineers");
        await olga.Page.GetByLabel("Groups at the provider").FillAsync("");
        await olga.Field("Members").FillAsync("nina");
        await olga.Button("Save").ClickAsync();

        await Expect(omar.Page.Locator(".empty-state")).ToContainTextAsync("This job belongs to nina");
        await nina.Link("nina").ClickAsync();
        await Expect(nina.Page.Locator("[data-fact=teams]")).ToHaveTextAsync("data");
        Assert.Empty(olga.Errors.Concat(nina.Errors));
        site.Server.OpenGate(id);
    }

    private static async Task SetSecretAsync(Visit visit, string name, string value)
    {
        await visit.Field("Name").FillAsync(name);
        await visit.Page.GetByLabel("Value").FillAsync(value);
        await visit.Button("Set secret").ClickAsync();
        await Expect(visit.Page.Locator("table.secrets")).ToContainTextAsync(name);
        await Expect(visit.Page.GetByLabel("Value")).ToBeEmptyAsync();
    }

    private static async Task<string> SubmitAsync(Visit visit, string script)
    {
        await visit.Link("Submit").ClickAsync();
        var form = new SubmitForm(visit);
        await form.FillAsync(script);
        await form["Variables"].FillAsync("REGION=north $east");
        await form["Secrets"].FillAsync("DB_PASSWD");
        await Expect(form.Preview).ToContainTextAsync("There is no secret DB_PASSWD for nina");
        await form["Secrets"].FillAsync("DB_PASSWORD");
        await Expect(form.Preview).ToContainTextAsync("DB_PASSWORD of nina");
        await form.Submit.ClickAsync();
        await Expect(visit.JobState).ToHaveTextAsync("Running");
        return visit.JobId;
    }
}
