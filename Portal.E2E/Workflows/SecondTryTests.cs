using System.Net;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Workflows;

public sealed class SecondTryTests(SharedServices services)
{
    [Fact]
    public async Task A_retry_after_a_lost_answer_opens_the_one_run_that_was_started()
    {
        var server = await services.ServerAsync();
        await WorkflowZips.InstallAsync(server.Api, "{name: Once only, workflow: {steps: [{cmd: 'true'}]}}");
        await using var visit = await services.SignInAsync(server, "workflows/once-only");
        await visit.Page.RouteAsync(
            "**/runs?*",
            async route =>
            {
                await route.FetchAsync();
                await route.AbortAsync();
            },
            new() { Times = 1 }
        );

        await visit.Button("Submit Job").ClickAsync();
        await Expect(visit.Page.Locator("[data-part=refusal]")).ToBeVisibleAsync();
        await visit.Button("Submit Job").ClickAsync();

        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
        Assert.Equal(1, (int)(await server.Api.GetJsonAsync("api/v3/jobs?name=Once only"))["page"]!["totalElements"]!);
    }

    [Fact]
    public async Task Run_again_resumes_Nextflow_after_the_task_that_failed()
    {
        await using var server = await PortalProcess.StartAsync();
        var temp = server.Temp;
        File.SetUnixFileMode(
            temp.Write("bin/nextflow", $"#!/bin/bash\n{NextflowStandIn.Script}\n"),
            UnixFileMode.UserRead | UnixFileMode.UserExecute
        );
        var cluster = await server.Api.GetJsonAsync("api/v3/clusters/local");
        cluster["setupFile"] = temp.Write("setup.sh", $"export PATH={temp.PathOf("bin")}:$PATH\n");
        await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, "api/v3/clusters/local", cluster);
        temp.Write(
            "app/cloudgene.yaml",
            "{name: Pipeline, workflow: {steps: [{script: main.nf, processes: [{process: ALIGN}, {process: CALL, label: Call}]}]}}"
        );
        temp.Write("app/main.nf", $"ALIGN|echo ran >>{temp.PathOf("aligned")}\nCALL|cat {temp.PathOf("licence")}\n");
        await server.Api.ExpectAsync(
            HttpStatusCode.Created,
            HttpMethod.Post,
            "api/portal/workflows",
            new JsonObject { ["folder"] = temp.PathOf("app") }
        );
        await using var visit = await services.SignInAsync(server, "workflows/pipeline");

        await visit.Button("Submit Job").ClickAsync();
        await Expect(visit.Page.Locator("[data-process=FAILED] .notice-error"))
            .ToContainTextAsync("licence: No such file");
        temp.Write("licence", "");
        await visit.Link("Run again").ClickAsync();
        await Expect(visit.Page.GetByLabel("Resume")).ToBeCheckedAsync();
        await visit.Button("Submit Job").ClickAsync();

        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
        await Expect(visit.Page.Locator("[data-process=SUCCEEDED]")).ToHaveCountAsync(2);
        await Expect(visit.Link("Timeline")).ToBeVisibleAsync();
        Assert.Equal("ran\n", File.ReadAllText(temp.PathOf("aligned")));
    }
}
