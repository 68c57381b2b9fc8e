using System.CommandLine;
using Portal.Api.Teams;
using Portal.Cli.Client;
using Portal.Cli.Output;

namespace Portal.Cli.Teams;

/// <summary><c>portal share</c>.</summary>
internal static class ShareCommand
{
    private static readonly Argument<string?> Id = new("ID")
    {
        Description = "The job.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> Default = new("--default")
    {
        Description = "In place of a job: whom your new jobs are shared with.",
    };

    private static readonly Option<string[]> With = new("--with")
    {
        Description = "Add people and teams, such as team:data,user:bob.",
        HelpName = "LIST",
    };

    private static readonly Option<string[]> Without = new("--without")
    {
        Description = "Take people and teams off.",
        HelpName = "LIST",
    };

    public static Command Create() =>
        new ClientCommand("share", "Show or change who may read a job.", [Id, With, Without, Default], RunAsync)
        {
            Validators =
            {
                result =>
                {
                    if (result.GetValue(Id) is null != result.GetValue(Default))
                        result.AddError("Give either a job's ID or --default.");
                },
            },
            Examples =
            [
                "portal share ID --with team:data,user:bob",
                "portal share ID --without user:bob",
                "portal share --default --with team:data",
            ],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var path = parsed.GetValue(Id) is { } id
            ? $"api/portal/jobs/{PortalClient.Segment(id)}/shares"
            : ShareEndpoints.DefaultPath;
        var change = new ShareChangeBody(parsed.AllEntries(With), parsed.AllEntries(Without));
        var readers = change is { Add: [], Remove: [] }
            ? await client.GetAsync<List<string>>(path)
            : await client.PatchAsync<List<string>>(path, PortalClient.Json(change));

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(readers);
        else if (readers.Count == 0)
            Terminal.PrintMessage("Shared with nobody.");
        else
            readers.ForEach(reader => Terminal.Print(reader));

        return ExitCodes.Success;
    }
}
