using System.Net;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using Portal.E2E.Outputs;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Nodes;

public sealed class FrozenNodeTests(SharedServices services)
{
    private const string Unreachable = "which does not answer";

    [Theory]
    [OnASharedDatabase]
    public async Task Reads_that_wait_for_a_frozen_node_end_once_it_is_silent(string provider)
    {
        await using var nodes = await TwoNodes.StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            "--Portal:Nodes:SilenceSeconds=6",
        ]);
        var asked = await nodes.LeaderAsync();
        var frozen = nodes.OtherThan(asked);
        var id = await nodes.RunOnAsync(frozen, ApiClient.Bash($"truncate -s 1G big; echo ready; {ApiClient.Gate}"));
        await using var hub = await JobsHubTests.ConnectAsync(asked, asked.Token);
        var begunTail = Tail();
        await begunTail.MoveNextAsync();
        await using var begunDownload = await asked.Api.GetStreamAsync($"api/v3/jobs/{id}/output/big");

        await Tool.SignalAsync(frozen.ProcessId, "STOP");
        try
        {
            string[] paths =
            [
                $"api/v3/jobs/{id}/output/stdout",
                $"api/portal/jobs/{id}/search?q=ready",
                $"api/portal/jobs/{id}/bytes?count=10",
            ];
            Task[] reads =
            [
                .. paths.Select(ExpectRefusalAsync),
                ExpectBreakAsync(begunTail),
                ExpectBreakAsync(Tail()),
                Assert.ThrowsAnyAsync<IOException>(() => begunDownload.CopyToAsync(Stream.Null)),
            ];
            await Task.WhenAll(reads).WaitAsync(Eventually.Timeout);

            await using var visit = await services.SignInAsync(asked, $"jobs/{id}/log");
            await Expect(new LogPanel(visit).Part("message")).ToContainTextAsync(Unreachable);
        }
        finally
        {
            await Tool.SignalAsync(frozen.ProcessId, "CONT");
            frozen.OpenGate(id);
        }

        await Eventually.True(async () => !(bool)(await TwoNodes.DescribeAsync(asked, frozen))["silent"]!);
        await Eventually.True(async () => (await asked.Api.GetAsync($"api/v3/jobs/{id}/output")).IsSuccessStatusCode);

        IAsyncEnumerator<JobsHubTests.Chunk> Tail() =>
            hub.StreamAsync<JobsHubTests.Chunk>("Tail", id, "stdout", 0).GetAsyncEnumerator();

        async Task ExpectRefusalAsync(string path) =>
            Assert.Contains(
                Unreachable,
                await asked.Api.RefusalAsync(HttpStatusCode.ServiceUnavailable, HttpMethod.Get, path)
            );

        static async Task ExpectBreakAsync(IAsyncEnumerator<JobsHubTests.Chunk> tail)
        {
            var broken = await Assert.ThrowsAsync<HubException>(() => tail.MoveNextAsync().AsTask());
            Assert.Contains(Unreachable, broken.Message);
        }
    }
}
