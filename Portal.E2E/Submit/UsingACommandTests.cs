using Microsoft.Playwright;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Submit;

public sealed class UsingACommandTests(SharedServices services)
{
    private const string Engine = """
        echo 'Query at https://engine.example/q/1' >&2
        printf 'n,text\n-1,=SUM(1)\n'
        seq 2 250 | sed 's/$/,plain/'
        printf '251,"%s"\n' "$(cat "$2")"
        """;

    [Fact]
    public async Task An_admin_says_how_a_command_is_used_and_a_pasted_query_ends_as_a_table()
    {
        await using var server = await PortalProcess.StartAsync();
        await using var visit = await services.SignInAsync(server, "commands/bash/edit");
        var page = visit.Page;
        await page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);
        await visit.Field("Executable").FillAsync($"bash {server.Temp.Write("engine.sh", Engine)}");
        await visit.Field("Script's file name").FillAsync("query.engine");
        await visit.Field("Default arguments").FillAsync("--file query.engine");
        await visit.Field("SQL dialect").SelectOptionAsync("ansi");
        await visit.Field("Its stdout is").SelectOptionAsync("csv");
        await visit.Field("Links").FillAsync(@"Query = at (\S+)");
        await page.Locator(".form-footer .button-primary").ClickAsync();
        await page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Save" }).ClickAsync();
        await Expect(page.GetByText("in the dialect ansi")).ToBeVisibleAsync();
        Assert.False(
            await page.EvaluateAsync<bool>(
                "performance.getEntriesByType('resource').some(({ name }) => name.includes('editor'))"
            )
        );

        await visit.Link("Submit").ClickAsync();
        var form = new SubmitForm(visit);
        await form.FillAsync("select {{city}}");
        await Expect(form.Preview).ToContainTextAsync("has no value");
        await Expect(page.Locator(".tok-keyword")).ToHaveTextAsync("select");
        await form["Script"].PressAsync("Control+f");
        await Expect(page.Locator(".cm-search")).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("Escape");
        await page.Keyboard.PressAsync("Tab");
        await Expect(form["Attach as"]).ToBeFocusedAsync();
        await form["Variables"].FillAsync("city=L'Aquila");
        await form.RunAsync();

        await Expect(page.Locator("[data-part=count]")).ToHaveTextAsync("251 rows");
        await Expect(page.Locator("portal-engine-links a")).ToHaveAttributeAsync("href", "https://engine.example/q/1");
        await visit.Button("Copy these rows").ClickAsync();
        await visit.Button("Copied").WaitForAsync();
        Assert.StartsWith(
            "n\ttext\n-1\t'=SUM(1)\n2\tplain\n",
            await page.EvaluateAsync<string>("navigator.clipboard.readText()")
        );
        await visit.Button("Next").ClickAsync();
        await Expect(page.Locator("[data-part=shown]")).ToHaveTextAsync("Rows 101 to 200");
        await visit.Field("Go to row").FillAsync("999");
        await visit.Field("Go to row").PressAsync("Enter");
        await Expect(page.Locator(".results tbody td")).ToHaveTextAsync(["251", "251", "select 'L''Aquila'"]);
        var download = await page.RunAndWaitForDownloadAsync(() => visit.Link("Download CSV").ClickAsync());
        Assert.Equal($"{form.Name}.csv", download.SuggestedFilename);
        Assert.Equal(["n,text", "-1,'=SUM(1)"], File.ReadLines(await download.PathAsync()).Take(2));

        await visit.Link("Edit and run").ClickAsync();
        await Expect(form["Script"]).ToHaveTextAsync("select {{city}}");
        await Expect(page.Locator("[data-part=sql-hint]")).ToBeVisibleAsync();
        await visit.Button("Remove type:bash").ClickAsync();
        await Expect(form["Arguments"]).ToHaveValueAsync("");
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task The_script_is_added_before_the_other_arguments()
    {
        var server = await services.ServerAsync();
        await using var visit = await services.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("cat \"$1\"");
        await form.AttachAsync("a.csv", "exit 3");
        await form["Arguments"].FillAsync("a.csv");

        await visit.Button("Add it to them").ClickAsync();

        Assert.Equal("exit 3", await server.Api.OutputAsync(await form.RunAsync()));
    }
}
