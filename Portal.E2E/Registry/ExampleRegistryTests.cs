using System.Text.Json.Nodes;
using Portal.E2E.Registry.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Registry;

/// <summary>Installs examples/registry as its README says, with stand-ins in place of the real clients.</summary>
public sealed class ExampleRegistryTests(RegistryServer server) : RegistryTest(server)
{
    private const string StandIn = """
        #!/usr/bin/env bash
        (IFS='|'; echo "${0##*/}|$*") >>"$GENIE_JOB_DIR/calls"
        case "$*" in
          *'-appStates ALL'*) printf 'application_1_0001\tn\tSPARK\tu\tq\tFINISHED\t%s\n' "$(grep -q doomed calls && echo FAILED || echo SUCCEEDED)" ;;
          *'SELECT query_id'*) grep -q kill_query calls || echo '"20261225_101500_00007_abcde"' ;;
          'application -list'*) printf 'Total:2\n  Application-Id\tName\napplication_1_0001\tone\n application_1_0002\tapplication_9_0009\n' ;;
          *'local[*]'*) echo "$SPARK_DRIVER_MEMORY ${HADOOP_CONF_DIR-without Hadoop}" ;;
          *forever*) sleep 600 ;;
          *) printf '%s\n' "${HADOOP_CONF_DIR-}" "${HADOOP_CLIENT_OPTS-}"; ls "${HADOOP_CONF_DIR-/dev/null}" ;;
        esac
        """;

    [Fact]
    public async Task Each_example_starts_its_client_with_the_clusters_settings()
    {
        using var site = await InstallAsync();
        Assert.Empty(await RegisterAsync(site));

        var spark = await RunAsync("type:yarn", "type:sparksubmit", "--class Report report.jar");
        var local = await RunAsync("type:spark-local", "type:sparksubmit", "count.py");
        var cascading = await RunAsync("type:yarn", "type:cascading", "flow.jar Main 'hdfs:///in put'");
        var trino = await RunAsync("type:trino", "type:trino", "--execute 'select 1;'");

        Assert.Matches(
            @"^spark-submit\|--master\|yarn\|--name\|Daily \$report\|"
                + @"--conf\|spark.yarn.tags=portal-[0-9a-f]{32}\|--class\|Report\|report.jar$",
            Calls(spark)[0]
        );
        Assert.Equal(
            [
                "spark-submit|--master|local[*]|--name|Daily $report|--conf|spark.ui.enabled=false|--conf|"
                    + "spark.driver.host=127.0.0.1|count.py",
            ],
            Calls(local)
        );
        Assert.Equal("1536m without Hadoop\n", await Api.OutputAsync(local));
        Assert.Equal("yarn|jar|flow.jar|Main|hdfs:///in put", Calls(cascading)[0]);
        Assert.Matches(
            $"^trino --server https://trino.example:8443 --user etl --source portal-[0-9a-f]{{32}} --client-info {trino} --output-format CSV_HEADER --execute select 1;$",
            Assert.Single(Calls(trino)).Replace('|', ' ')
        );
        foreach (var job in new[] { spark, cascading })
        {
            Assert.Equal(
                $"{Server.PathOf(job, "genie/cluster/yarn/config")}\n-Xmx1536m\ncore-site.xml\nmapred-site.xml\n"
                    + "yarn-site.xml\n",
                await Api.OutputAsync(job)
            );
        }
    }

    [Fact]
    public async Task A_kill_also_kills_the_jobs_applications_on_YARN()
    {
        using var site = await InstallAsync();
        var job = await Api.SubmitAsync(Request("type:yarn", "type:sparksubmit", "forever.py"));
        await Eventually.True(() => Calls(job).Length == 1);
        var tag = Calls(job)[0].Split('|')[6]["spark.yarn.tags=".Length..];

        await Api.KillAsync(job);

        Assert.Equal("KILLED", await Api.EndOfAsync(job));
        Assert.Equal(
            [
                $"yarn|application|-list|-appTags|{tag}",
                "yarn|application|-kill|application_1_0001",
                "yarn|application|-kill|application_1_0002",
            ],
            Calls(job).Skip(1)
        );
    }

    [Fact]
    public async Task A_job_fails_if_its_application_did_though_the_launcher_says_nothing()
    {
        using var site = await InstallAsync();

        var job = await Api.SubmitAsync(Request("type:yarn", "type:sparksubmit", "doomed.py"));

        Assert.Equal("FAILED", await Api.EndOfAsync(job));
        Assert.Equal("Not succeeded: application_1_0001 FAILED\n", await Api.OutputAsync(job, "stderr"));
    }

    [Fact]
    public async Task A_kill_also_kills_the_jobs_query_on_Trino()
    {
        using var site = await InstallAsync();
        var request = Request("type:trino", "type:trino", "--execute forever");
        request["id"] = "it's; --";
        var job = await Api.SubmitAsync(request);
        await Eventually.True(() => Calls(job).Length == 1);

        await Api.KillAsync(job);

        Assert.Equal("KILLED", await Api.EndOfAsync(job));
        Assert.Contains($"source = '{Calls(job)[0].Split('|')[6]}'", Calls(job)[1]);
        Assert.Contains("kill_query(query_id => '20261225_101500_00007_abcde'", Calls(job)[2]);
    }

    private static JsonObject Request(string clusterTag, string commandTag, string arguments)
    {
        var request = Body(
            null,
            $"'name':'Daily $report','clusterCriterias':[{{'tags':['{clusterTag}']}}],"
                + $"'commandCriteria':['{commandTag}']"
        );
        request["commandArgs"] = arguments;
        return request;
    }

    private async Task<TempFolder> InstallAsync()
    {
        var site = new TempFolder();
        var examples = Path.Combine(PortalProcess.Repository, "examples/registry");
        foreach (var file in Directory.EnumerateFiles(examples, "*", SearchOption.AllDirectories))
        {
            site.Write(
                Path.GetRelativePath(examples, file),
                File.ReadAllText(file).Replace("/opt/", site.PathOf("opt/"), StringComparison.Ordinal)
            );
        }

        foreach (var client in new[] { "hadoop/bin/yarn", "spark/bin/spark-submit", "trino/bin/trino" })
        {
            File.SetUnixFileMode(
                site.Write($"opt/{client}", StandIn),
                UnixFileMode.UserRead | UnixFileMode.UserExecute
            );
        }

        await RegisterAsync(site);
        return site;
    }

    private Task<string> RegisterAsync(TempFolder site) =>
        new CommandLine(Server).OutputOfAsync("apply", site.PathOf("registry.yaml"));

    private async Task<string> RunAsync(string clusterTag, string commandTag, string arguments)
    {
        var job = await Api.SubmitAsync(Request(clusterTag, commandTag, arguments));
        Assert.Equal("SUCCEEDED", await Api.EndOfAsync(job));
        return job;
    }

    private string[] Calls(string job) =>
        File.Exists(Server.PathOf(job, "calls")) ? File.ReadAllLines(Server.PathOf(job, "calls")) : [];
}
