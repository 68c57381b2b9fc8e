using Microsoft.Playwright;
using Portal.E2E.Registry.Support;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Registry;

public sealed class EditingResourcesTests(RegistryServer server, SharedServices shared) : RegistryTest(server)
{
    [Fact]
    public async Task A_command_is_created_with_every_field_once_its_mistakes_are_mended()
    {
        await using var visit = await shared.SignInAsync(Server, "commands");
        await visit.Link("Add the first command").ClickAsync();
        await FillAsync(visit, ("Name", "Spark Submit"), ("Memory (MB)", "lots"));
        await visit.Button("Create command").ClickAsync();
        await Expect(visit.Field("Executable")).ToBeFocusedAsync();
        await Expect(visit.Page.Locator(".field .field-error")).ToHaveCountAsync(2);

        await visit.Button("Add a criterion").ClickAsync();
        await visit.Button("Add an image").ClickAsync();
        var notes = new string('é', 50_000);
        await FillAsync(
            visit,
            ("Version", "3.5"),
            ("Tags", "type:spark, ver:3"),
            ("Description", "Batch"),
            ("Executable", "spark-submit -v"),
            ("Cancel command", "stop it"),
            ("Memory (MB)", "2048"),
            ("Cluster tags", "type:yarn"),
            ("Cluster version", "3"),
            ("Setup file", "/etc/spark.sh"),
            ("Configs", "/a\n/b\n"),
            ("Dependencies", "s3://b/lib.jar"),
            ("Metadata", $$"""{"notes": "{{notes}}"}"""),
            ("GPUs", "2"),
            ("Check delay (ms)", "500"),
            ("Image key", "main"),
            ("Image name", "spark")
        );
        await visit.Button("Create command").DblClickAsync();

        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Spark Submit");
        var command = Assert.Single((await GetAsync("commands"))["_embedded"]!["commandList"]!.AsArray())!.AsObject();
        foreach (var field in new[] { "created", "updated", "_links" })
            command.Remove(field);

        AssertJson(
            $$$"""
            {'id':'spark-submit','name':'Spark Submit','user':'admin','version':'3.5','status':'ACTIVE',
             'description':'Batch','memory':2048,'checkDelay':500,
             'tags':['type:spark','ver:3','genie.id:spark-submit','genie.name:Spark Submit'],
             'executable':'spark-submit -v','executableAndArguments':['spark-submit','-v'],
             'setupFile':'/etc/spark.sh','configs':['/a','/b'],'dependencies':['s3://b/lib.jar'],
             'metadata':{'notes':'{{{notes}}}','portal':{'cancel':'stop it'}},
             'clusterCriteria':[{'id':null,'name':null,'version':'3','status':null,'tags':['type:yarn']}],
             'runtime':{'resources':{'cpu':null,'gpu':2,'memoryMb':2048,'diskMb':null,'networkMbps':null},
             'images':{'main':{'name':'spark','tag':null,'arguments':[]} } } }
            """,
            command
        );
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_cluster_is_found_and_cloned_for_Slurm_with_its_list()
    {
        await AddSparkAsync();
        await using var visit = await shared.SignInAsync(Server, "clusters");
        await visit.Field("Search").FillAsync("genie.id:query");
        await Expect(visit.Page.Locator(".resource-table .resource-name a")).ToHaveTextAsync(["query"]);
        await visit.Field("Search").FillAsync("SLA");
        await Expect(visit.Page.Locator(".resource-table .resource-name a")).ToHaveTextAsync(["prod"]);
        await visit.Page.WaitForURLAsync(url => url.Contains("SLA", StringComparison.Ordinal));
        await visit.Page.ReloadAsync();
        await Expect(visit.Page.Locator(".resource-table .resource-name a")).ToHaveTextAsync(["prod"]);

        await ChooseAsync(visit, "Actions for prod", "Clone");
        await visit.Field("Executor").SelectOptionAsync("slurm");
        await FillAsync(
            visit,
            ("Id", "query"),
            ("Partition", "main"),
            ("Account", "lab"),
            ("QOS", "high"),
            ("Extra sbatch options", "--exclusive\n--constraint=ssd")
        );
        await visit.Button("Remove sched:sla").ClickAsync();
        await visit.Button("Create cluster").ClickAsync();
        await Expect(visit.Page.Locator(".field .field-error")).ToContainTextAsync("is taken");
        await FillAsync(visit, ("Id", "new"));
        await visit.Button("Create cluster").ClickAsync();

        await new DraggableList(visit.Page).ExpectAsync("spark161", "spark200", "spark300");
        AssertJson(
            "{'portal':{'executor':'slurm','partition':'main','account':'lab','qos':'high',"
                + "'options':['--exclusive','--constraint=ssd']}}",
            (await GetAsync("clusters/new"))["metadata"]
        );
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task An_edit_a_status_change_and_a_delete_each_show_their_impact_first()
    {
        await AddSparkAsync();
        await RouteOfNextJobAsync();
        await using var visit = await shared.SignInAsync(Server, "commands/spark161/edit");
        var dialog = visit.Page.GetByRole(AriaRole.Dialog);
        async Task AnswerAsync(string impact, string button)
        {
            await Expect(dialog.Locator("[data-impact]")).ToContainTextAsync(impact);
            await dialog.GetByRole(AriaRole.Button, new() { Name = button }).ClickAsync();
            await Expect(dialog).ToHaveCountAsync(0);
        }

        await FillAsync(visit, ("Executable", "true"));
        await visit.Button("Save changes").ClickAsync();
        await AnswerAsync("would run with the new settings of spark161", "Save changes");
        await Expect(visit.Page.Locator(".users .resource-name a")).ToHaveTextAsync(["prod", "query"]);

        await ChooseAsync(visit, "More", "Mark as deprecated…");
        await AnswerAsync("would now use spark200", "Mark as deprecated");
        await Expect(visit.Page.Locator(".page-header [data-status]")).ToHaveTextAsync("Deprecated");

        await visit.Page.Locator(".users").GetByText("prod").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("prod");
        await ChooseAsync(visit, "More", "Delete…");
        await AnswerAsync("would find no cluster", "Cancel");
        await GetAsync("clusters/prod");

        // An unsaved list must not hold the admin on the page of what they deleted.
        await visit.Button("Move spark161 down").ClickAsync();
        await ChooseAsync(visit, "More", "Delete…");
        await AnswerAsync("would find no cluster", "Delete cluster");

        await Expect(visit.Page.Locator(".resource-table .resource-name a")).ToHaveTextAsync(["query"]);
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_form_reports_a_second_admins_edit_and_can_keep_both()
    {
        await CreateAsync("applications", "hadoop");
        await using var visit = await shared.SignInAsync(Server, "applications/hadoop/edit");
        await FillAsync(visit, ("Type", "mine"), ("Tags", "sent"));
        await visit.Field("Tags").PressAsync("Enter");
        await Expect(visit.Button("Remove sent")).ToBeVisibleAsync();
        await Expect(visit.Field("Tags")).ToBeEmptyAsync();

        await WriteAsync("PUT", "applications/hadoop", Body("hadoop", "'version':'theirs'"));
        await visit.Button("Save changes").ClickAsync();

        await Expect(visit.Page.Locator(".conflict")).ToBeFocusedAsync();
        await Expect(visit.Page.Locator(".conflict td")).ToHaveTextAsync(["1", "theirs"]);
        Assert.Null((await GetAsync("applications/hadoop"))["type"]);

        await visit.Button("Put my changes on top of theirs").ClickAsync();
        await visit.Button("Save changes").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("hadoop");
        var saved = await GetAsync("applications/hadoop");
        Assert.Equal(("mine", "theirs"), ((string?)saved["type"], (string?)saved["version"]));
    }

    [Fact]
    public async Task A_criterion_or_image_error_clears_once_fixed_and_a_saved_bad_address_shows_a_warning()
    {
        await CreateAsync("commands", "hive");
        await using var visit = await shared.SignInAsync(Server, "commands/hive/edit");
        var marks = visit.Page.Locator(".form-row .field-error");
        await visit.Button("Add a criterion").ClickAsync();
        await visit.Button("Add an image").ClickAsync();
        await FillAsync(visit, ("Image name", "hive"));
        await visit.Button("Save changes").ClickAsync();
        await Expect(marks).ToHaveCountAsync(2);

        foreach (var (label, left) in ((string, int)[])[("Cluster name", 1), ("Image key", 0)])
        {
            await visit.Field(label).FillAsync("main");
            await visit.Field(label).BlurAsync();
            await Expect(marks).ToHaveCountAsync(left);
        }

        await visit.Button("Save changes").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("hive");

        // The form refuses this address, and the API stores it, as Genie's does.
        await WriteAsync("PUT", "commands/hive", Body("hive", "'executable':'echo','setupFile':'hive.sh'"));
        await Expect(visit.Page.Locator(".notice-error"))
            .ToContainTextAsync("Cannot fetch the setup file hive.sh of the command hive");
    }

    private static async Task FillAsync(Visit visit, params (string Label, string Text)[] fields)
    {
        foreach (var (label, text) in fields)
            await visit.Field(label).FillAsync(text);
    }

    private static async Task ChooseAsync(Visit visit, string menu, string item)
    {
        await visit.Button(menu).ClickAsync();
        await visit.Page.GetByRole(AriaRole.Menuitem, new() { Name = item }).ClickAsync();
    }
}
