using System.Text;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;

namespace Portal.Core.Samples;

/// <summary>A saved job with parameters, for the built-in admin to try, copy or share. It has no schedule, so it costs nothing.</summary>
internal static class SampleSavedJob
{
    public const string Id = "revenue-by-region";

    private const string Script = "revenue.sh";
    private const string Table = "orders.csv";

    public static async Task InstallAsync(SavedJobStore store)
    {
        var definition = new SavedJobDefinition
        {
            Name = "Revenue by region",
            Description = "Adds up one region's orders. It is an example: run it, then give it a schedule or share it.",
            Request = new JobRequest
            {
                CommandArgs = Script,
                Tags = ["example", PortalProgram.Tag],
                ClusterCriteria =
                [
                    [SampleRegistry.ClusterTag],
                ],
                CommandCriteria = [SampleRegistry.CommandTag],
            },
            Parameters =
            [
                new()
                {
                    Name = "region",
                    Type = Parameter.Choice,
                    Label = "Region",
                    Values = ["north", "south", "east", "west"],
                    Default = "north",
                },
                new()
                {
                    Name = "min_units",
                    Type = Parameter.Number,
                    Label = "Smallest order",
                    Help = "In units.",
                    Min = "1",
                    Default = "1",
                },
                new()
                {
                    Name = "orders",
                    Type = Parameter.File,
                    Label = "Orders",
                    Help = "With the columns region, units and price.",
                    Default = Table,
                },
            ],
        };
        var draft = new SavedJobDraft(definition) { Trust = Trust.Analyst };
        foreach (var name in (string[])[Script, Table])
            draft = draft.WithFile(name, Encoding.UTF8.GetBytes(EmbeddedFiles.Read(name)));

        await store.SaveAsync(Caller.BuiltInAdmin, Id, draft);
    }
}
