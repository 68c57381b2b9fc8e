using Portal.Core;
using Portal.Core.Registry;
using Portal.Core.Workflows.Runs;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Workflows.Support.TestWorkflows;

namespace Portal.Tests.Workflows;

public sealed class FormTests
{
    private static readonly string Form = StagedRun.Manifest(
        "Form",
        """
        inputs:
          - {id: population, type: list, values: {bind: panel, property: populations}}
          - {id: panel, type: app_list, category: Panel}
          - {id: title, type: text}
          - {id: cutoff, type: number, value: 5e-8}
          - {id: mode, type: radio, required: false, values: {a: A, b: B}}
          - {id: phase, type: checkbox, value: 'yes', values: {true: 'yes', false: 'no'}}
          - {id: terms, type: terms_checkbox}
          - {id: fixed, type: text, visible: false, value: preset}
          - {id: table, type: local-file}
          - {id: more, type: local-folder, required: false, pattern: '*.csv'}
        steps: [{cmd: 'true'}]
        """
    );

    private static readonly (string, string)[] Valid =
    [
        ("panel", "hapmap"),
        ("population", "eur"),
        ("title", "a & <b>"),
        ("terms", "true"),
        ("table", "@stdout:x"),
    ];

    [Fact]
    public async Task The_server_checks_each_kind_of_input()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.InstallAsync(
            "name: HapMap\ncategory: Panel\nproperties:\n  populations: [{id: eur, name: European}]"
        );
        await portal.InstallAsync(Form);
        async Task<FormRules> JudgeAsync(params (string, string)[] fields) =>
            new(await portal.EnterAsync("form", null, fields));

        var accepted = await JudgeAsync([.. Valid, ("fixed", "mine"), ("phase", "false")]);
        Assert.Empty(accepted.Problems);
        Assert.Equal(
            "cutoff=5e-8 fixed=preset mode= more-pattern=*.csv panel=apps@hapmap phase=no population=eur "
                + "terms=accepted title=a & <b>",
            string.Join(
                ' ',
                accepted.Values.Select(value => $"{value.Key}={value.Value}").Order(StringComparer.Ordinal)
            )
        );
        Assert.Equal("yes", (await JudgeAsync(Valid)).Values["phase"]);
        Assert.Equal(
            ["panel", "title", "terms", "table", "population"],
            (await JudgeAsync()).Problems.Select(problem => problem.Field)
        );

        (string Field, string Value, string Cause)[] mistakes =
        [
            ("cutoff", "1,5", "must be a number"),
            ("cutoff", "1\n", "must be a number"),
            ("mode", "A", "one of `a` and `b`"),
            ("phase", "maybe", "`true` or `false`"),
            ("terms", "false", "Tick this"),
            ("title", " ", "required"),
            ("title", "a\0", "NUL"),
            ("title", new string('x', 10_001), "shorten it"),
            ("population", "afr", "one of `eur`"),
            ("panel", "word-count", "one of `apps@hapmap`"),
            ("table", "@second:x", "only one"),
            ("more", "@../x:x", "rename the file"),
            ("more", "@a\nb:x", "rename the file"),
            ("more-pattern", "../*", "within the folder"),
        ];
        foreach (var (field, value, cause) in mistakes)
        {
            Assert.Contains(
                cause,
                (await JudgeAsync([.. Valid, (field, value)]))
                    .Problems.Single(problem => field.StartsWith(problem.Field, StringComparison.Ordinal))
                    .Message
            );
        }

        Assert.Contains("no input `titel`", await RefusedAsync(Refusal.Invalid, () => JudgeAsync(("titel", "x"))));
        await RefusedAsync(Refusal.Malformed, () => JudgeAsync(("table", "/a/path/on/the/server")));
    }

    [Fact]
    public async Task What_cannot_run_installs_with_a_warning_and_is_refused_at_submit()
    {
        await using var portal = await TestPortal.StartAsync();
        var groovy = await portal.InstallAsync(StagedRun.Manifest("Groovy", "steps: [{type: groovy}]"));
        await portal.InstallAsync(StagedRun.Manifest("Includer", "steps: [{job: groovy}]"));
        await portal.InstallAsync(StagedRun.Manifest("Orphan", "steps: [{job: absent}]"));
        await portal.InstallAsync(StagedRun.Manifest("Loop", "steps: [{job: loop}]"));
        await portal.InstallAsync("name: Data\nproperties: {a: b}");

        Assert.Contains("Groovy script", Assert.Single(groovy.Warnings));
        foreach (
            var (id, cause) in new[]
            {
                ("groovy", "Groovy script"),
                ("includer", "Groovy script"),
                ("orphan", "needs the workflow or dataset `absent`"),
                ("loop", "includes itself"),
                ("data", "is a dataset"),
            }
        )
        {
            Assert.Contains(cause, await RefusedAsync(Refusal.Invalid, () => portal.SubmitWorkflowAsync(id)));
        }
    }

    [Fact]
    public async Task A_run_goes_to_a_cluster_with_its_tags_whose_setup_file_prepares_it()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.InstallAsync(
            "clusterTags: [type:yarn]\n" + StagedRun.Manifest("Tagged", "steps: [{cmd: printenv HADOOP_CONF_DIR}]")
        );
        Assert.Contains("type:yarn", await RefusedAsync(Refusal.Invalid, () => portal.SubmitWorkflowAsync("tagged")));

        var setup = portal.Temp.Write("setup.sh", "export HADOOP_CONF_DIR=$GENIE_CLUSTER_DIR/config");
        await portal.EditRegistryAsync(registry =>
            registry
                .Add(TestRegistry.Cluster("prod", "type:yarn") with { SetupFile = setup })
                .OfferWorkflows("prod", "admin")
        );
        var job = await portal.RunWorkflowAsync("tagged");

        Assert.Equal(("prod", Runner.Key), (job.ClusterId, job.OwnerKey));
        Assert.EndsWith("genie/cluster/prod/config\n", portal.Read(job));
    }
}
