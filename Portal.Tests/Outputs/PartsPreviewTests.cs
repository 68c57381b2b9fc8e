using Parquet.Serialization;
using Portal.Core;
using Portal.Core.Outputs;
using Portal.Core.Outputs.Previews;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Outputs;

public sealed class PartsPreviewTests
{
    private const string Writer = """
        mkdir -p headed/k=a%3Db headed/k=c bare json hadoop parquet other spark
        printf '%s\n' t,n '"say \"hi\", \\",1' >spark/part-0.csv
        printf 'x,y\n1,2\n' >headed/k=a%3Db/part-0.csv; printf 'x,y\n3,4\n' >headed/k=c/part-0.csv; touch headed/_SUCCESS
        echo 1,2 >bare/part-0.csv; echo 3,4 >bare/part-1.csv; touch bare/part-2.csv
        echo '{"a":1}' >json/part-0.json; echo '{"b":2}' >json/part-1.json
        printf 'ant\t2\n' >hadoop/part-r-00000; echo PAR1 >other/cut.parquet
        """;

    [Fact]
    public async Task Parts_of_each_kind_show_as_one_table()
    {
        await using var portal = await StartAsync();
        var job = await portal.RunAsync(Bash(Writer));
        await using (var file = File.Create(portal.PathOf(job, "parquet/part-0.snappy.parquet")))
        {
            await ParquetSerializer.SerializeAsync(
                [new Order { City = "Zürich", Units = null }, new Order { City = null, Units = 2.5 }],
                file
            );
        }
        Task<JobFile> AtAsync(string path) => portal.Get<JobFiles>().ResolveAsync(Admin, job.Id, path);
        async Task<string> TableAsync(string folder)
        {
            var table = await PartsPreview.OfAsync(await AtAsync(folder));
            return string.Join('|', table.Rows.Prepend(table.Header).Select(row => string.Join(',', row)));
        }

        Assert.Equal("x,y,k|1,2,a=b|3,4,c", await TableAsync("headed"));
        Assert.Equal("Column 1,Column 2|1,2|3,4", await TableAsync("bare"));
        Assert.Equal(
            [
                ["say \"hi\", \\", "1"],
            ],
            (await PartsPreview.OfAsync(await AtAsync("spark"))).Rows
        );
        Assert.Equal("a,b|1,|,2", await TableAsync("json"));
        Assert.Equal("Column 1,Column 2|ant,2", await TableAsync("hadoop"));
        Assert.Equal("City,Units|Zürich,|,2.5", await TableAsync("parquet"));
        Assert.Equal("", await TableAsync("other"));
        var damaged = await AtAsync("other/cut.parquet");
        Assert.Contains(
            "cannot be read as Parquet",
            (await Assert.ThrowsAsync<PortalException>(() => ParquetPreview.OfAsync(damaged))).Message
        );
    }

    private sealed class Order
    {
        public string? City { get; set; }

        public double? Units { get; set; }
    }
}
