using System.Net;
using Microsoft.Playwright;
using Portal.E2E.Registry.Support;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Registry;

/// <summary>What an admin types is not lost to a bad connection, or to another admin.</summary>
public sealed class KeepingEditsTests(RegistryServer server, SharedServices shared) : RegistryTest(server)
{
    [Fact]
    public async Task Tags_that_are_typed_ahead_of_a_slow_connection_keep_every_letter()
    {
        await using var visit = await shared.VisitAsync(Server);
        var line = await EditAsync(visit);
        await visit.Field("Tags").FocusAsync();

        line.Hold();
        await visit.Page.Keyboard.TypeAsync("sched:sla\nver:");
        line.Release();
        await Expect(visit.Button("Remove sched:sla")).ToBeVisibleAsync();
        await visit.Page.Keyboard.TypeAsync("3\n");

        await Expect(Chips(visit)).ToHaveTextAsync(["sched:sla", "ver:3"]);
    }

    [Fact]
    public async Task What_is_typed_while_the_connection_is_down_is_saved_once_it_is_back()
    {
        await using var visit = await shared.VisitAsync(Server);
        var line = await EditAsync(visit);

        await line.CutAsync();
        await Expect(visit.Page.GetByText("Reconnecting…")).ToBeVisibleAsync();
        await visit.Field("Description").FillAsync("typed offline");
        await visit.Field("Tags").PressSequentiallyAsync("one\ntwo\n");
        await line.RestoreAsync();
        await Expect(Chips(visit)).ToHaveTextAsync(["one", "two"]);
        await visit.Button("Save changes").ClickAsync();

        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("far");
        Assert.Equal("typed offline", (string?)(await GetAsync("clusters/far"))["description"]);
    }

    [Fact]
    public async Task Another_admins_save_leaves_alone_a_box_that_is_still_being_typed_in()
    {
        await using var visit = await shared.VisitAsync(Server);
        await EditAsync(visit);
        await visit.Field("Description").FillAsync("mine");
        await GuardedAsync(visit);

        await WriteAsync("PUT", "clusters/far", Body("far", "'description':'theirs'"));

        await Expect(visit.Page.Locator(".conflict")).ToContainTextAsync("theirs");
        await Expect(visit.Field("Description")).ToHaveValueAsync("mine");
    }

    [Fact]
    public async Task An_unsaved_form_outlives_a_restart_with_what_was_typed_while_the_server_was_down()
    {
        await using var own = await PortalProcess.StartAsync();
        await using var visit = await shared.SignInAsync(own, "commands/bash/edit");
        await visit.Field("Tags").PressSequentiallyAsync("before\n");
        await visit.Button("Add a criterion").ClickAsync();
        await visit.Field("Cluster name").FillAsync("far");
        await visit.Field("Description").FocusAsync();
        await Expect(visit.Page.GetByText("Matches 0 clusters")).ToBeVisibleAsync();

        await own.Api.ExpectAsync(
            HttpStatusCode.NoContent,
            HttpMethod.Post,
            "api/v3/commands/bash/tags",
            (string[])["theirs"]
        );
        await Expect(visit.Page.Locator(".conflict")).ToBeVisibleAsync();

        await own.KillAsync();
        await Expect(visit.Page.GetByText("Reconnecting…")).ToBeVisibleAsync();
        await visit.Field("Description").FillAsync("typed offline");
        await visit.Field("Tags").PressSequentiallyAsync("meanwhile\n");
        await own.StartAgainAsync();

        await Expect(visit.Page.GetByText("Your changes are back")).ToBeVisibleAsync();
        await Expect(Chips(visit)).ToHaveTextAsync(["type:bash", "theirs", "before", "meanwhile"]);
        await Expect(visit.Page.GetByText("Somebody else changed this command since you began.")).ToBeVisibleAsync();
        await Expect(visit.Field("Cluster name")).ToHaveValueAsync("far");
        await visit.Button("Save changes").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("bash");
        Assert.Equal("typed offline", (string?)(await own.Api.GetJsonAsync("api/v3/commands/bash"))["description"]);
    }

    [Fact]
    public async Task Where_the_browser_keeps_nothing_an_admin_may_stay_after_a_restart_to_copy_unsaved_changes()
    {
        await using var own = await PortalProcess.StartAsync();
        await using var visit = await shared.SignInAsync(own, "clusters/local/edit");
        await visit.Field("Description").PressSequentiallyAsync(" mine");
        await GuardedAsync(visit);
        visit.Page.Dialog += (_, leave) => leave.DismissAsync();
        await visit.Page.EvaluateAsync("void (Storage.prototype.setItem = () => { throw new Error('full'); })");

        await own.StartAgainAsync();

        await Expect(visit.Page.GetByText("Copy what you have not saved")).ToBeVisibleAsync();
        Assert.Contains(" mine", await visit.Field("Description").InputValueAsync(), StringComparison.Ordinal);
    }

    private static ILocator Chips(Visit visit) => visit.Page.Locator(".tag-input .chip > span");

    /// <summary>Until the page would ask before it is left.</summary>
    private static Task<bool> GuardedAsync(Visit visit) =>
        Eventually.Get(
            () => visit.Page.EvaluateAsync<bool>("dispatchEvent(new Event('beforeunload', { cancelable: true }))"),
            mayLeave => !mayLeave
        );

    private async Task<CircuitProxy> EditAsync(Visit visit)
    {
        await CreateAsync("clusters", "far");
        var line = await CircuitProxy.InterceptAsync(visit.Page);
        await visit.Page.GotoAsync($"{Server.Link}&returnUrl=/clusters/far/edit");
        await visit.Field("Tags").WaitForAsync();
        return line;
    }
}
