using System.IO.Compression;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Cli;

public sealed class WorkflowCommandTests(SharedServices shared) : IDisposable
{
    private readonly TempFolder _temp = new();
    private readonly string _id = $"joiner-{Guid.NewGuid():N}";

    [Fact]
    public async Task A_workflow_is_installed_listed_run_and_its_result_fetched()
    {
        var cli = await InstallAsync();
        _temp.Write("texts/a.txt", "one\n");
        _temp.Write("texts/b.txt", "two\n");
        _temp.Write("c.txt", "three\n");

        Assert.Matches($@"\n{_id} +1\.0 +ready +Joiner\n", await cli.OutputOfAsync("workflow", "list"));
        Assert.Matches(@"\ntitle +text +yes ", await cli.OutputOfAsync("workflow", "list", _id));
        var job = await cli.JsonOfAsync(
            "workflow",
            "run",
            _id,
            "texts=texts",
            "texts=c.txt",
            "title=a=b; $HOME",
            "--name",
            "joining",
            "--follow"
        );
        await cli.OutputOfAsync("get", (string)job["id"]!, "joined");

        Assert.Equal("joining", (string?)job["name"]);
        Assert.Equal("a=b; $HOME\none\ntwo\nthree\n", File.ReadAllText(_temp.PathOf("joined/all.txt")));
    }

    [Fact]
    public async Task Each_mistake_is_named()
    {
        var cli = await InstallAsync();
        ZipFile.CreateFromDirectory(_temp.PathOf("app"), _temp.PathOf("app.zip"));

        Assert.EndsWith("replace it with --replace.", await cli.RefusalAsync("workflow", "install", "app.zip"));
        Assert.Equal($"{_id}\n", await cli.OutputOfAsync("workflow", "install", "app.zip", "--replace"));
        Assert.Matches("^texts: This is required.* title: ", await cli.RefusalAsync("workflow", "run", _id));
        Assert.Contains("has no input `titel`", await cli.RefusalAsync("workflow", "run", _id, "titel=x"));
        Assert.Equal(
            "There is no file `gone.txt`.",
            await cli.RefusalAsync("workflow", "run", _id, "title=x", "texts=gone.txt")
        );
    }

    [Fact]
    public async Task The_manifest_that_is_named_is_installed_and_its_bound_choices_are_listed()
    {
        var cli = new CommandLine(await shared.ServerAsync()) { WorkingFolder = _temp.Path };
        _temp.Write(
            "app/cloudgene.yaml",
            $"name: {_id}-panel\ncategory: {_id}\nproperties: {{groups: {{eur: Europe, afr: Africa}}}}"
        );
        _temp.Write(
            "app/cloudgene.second.yaml",
            $$$"""
            name: {{{_id}}}
            workflow:
              inputs:
                - {id: panel, type: dataset, category: {{{_id}}} }
                - {id: group, type: list, values: {bind: panel, property: groups}}
              steps: [{cmd: ls}]
            """
        );
        await cli.OutputOfAsync("workflow", "install", "app");

        Assert.Equal($"{_id}\n", await cli.OutputOfAsync("workflow", "install", "app/cloudgene.second.yaml"));
        Assert.Contains($"apps@{_id}-panel: eur,afr", await cli.OutputOfAsync("workflow", "list", _id));
    }

    public void Dispose() => _temp.Dispose();

    private async Task<CommandLine> InstallAsync()
    {
        var cli = new CommandLine(await shared.ServerAsync()) { WorkingFolder = _temp.Path };
        _temp.Write("app/join.sh", """{ echo "$1"; cat "$2"/*; } > "$3/all.txt" """);
        _temp.Write(
            "app/cloudgene.yaml",
            $$"""
            id: {{_id}}
            name: Joiner
            version: 1.0
            workflow:
              inputs:
                - {id: texts, description: Texts, type: local-folder}
                - {id: title, description: Title, type: text}
              outputs:
                - {id: joined, description: Joined, type: local-folder}
              steps:
                - name: Join
                  cmd: bash join.sh $title $texts $joined
            """
        );
        Assert.Equal($"{_id}\n", await cli.OutputOfAsync("workflow", "install", "app"));
        return cli;
    }
}
