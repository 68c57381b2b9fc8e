using Portal.Core.Registry;
using Portal.Core.Samples;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Samples;

public sealed class ExampleJobsTests
{
    [Fact]
    public async Task The_csv_example_summarises_its_attachment_into_a_file()
    {
        await using var portal = await StartAsync();
        var examples = portal.Get<ExampleJobs>();

        var job = await portal.EndOfAsync(
            await examples.SubmitAsync(
                Admin,
                (await examples.AvailableToAsync(Admin)).Single(example => example.Files.Contains("orders.csv"))
            )
        );

        Assert.Equal(
            "column,count,min,mean,max\nunits,10,3,11.50,20\nprice,10,17.75,24.48,42.25\n",
            portal.Read(job, "summary.csv")
        );
    }

    [Fact]
    public async Task No_example_is_offered_where_no_cluster_would_take_it()
    {
        await using var portal = await StartAsync();

        await portal.EditRegistryAsync(registry => registry.Remove<Cluster>("local"));

        Assert.Empty(await portal.Get<ExampleJobs>().AvailableToAsync(Admin));
    }
}
