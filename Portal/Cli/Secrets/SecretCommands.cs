using System.CommandLine;
using Portal.Api.Secrets;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Jobs;
using Portal.Core.Secrets;

namespace Portal.Cli.Secrets;

/// <summary><c>portal secret</c>.</summary>
internal static class SecretCommands
{
    private static readonly Argument<string> Name = new("NAME") { Description = "The variable that jobs get it as." };

    // Taken only to be refused without being printed, as the parser's own message would do.
    private static readonly Argument<string[]> Value = new("VALUE") { Hidden = true };

    private static readonly Option<string?> Team = new("--team")
    {
        Description = "A team's secret. [default: your own]",
        HelpName = "NAME",
    };

    private static readonly Option<string?> Cluster = new("--cluster")
    {
        Description = "For an admin: a secret for every job on this cluster.",
        HelpName = "ID",
    };

    private static readonly Option<string?> Command = new("--command")
    {
        Description = "For an admin: a secret for every job of this command.",
        HelpName = "ID",
    };

    private static readonly Option<string?> User = new("--user")
    {
        Description = "For an admin: somebody else's secret.",
        HelpName = "NAME",
    };

    private static readonly Option<bool> DryRun = new("--dry-run")
    {
        Description = "Say what needs it, and delete nothing.",
    };

    private static readonly Option<bool> SkipUnreadable = new("--skip-unreadable")
    {
        Description = "Go on without the secrets whose key is lost. They must be set again.",
    };

    public static Command Create() =>
        new("secret", "Set, list and delete secrets.")
        {
            new ClientCommand(
                "set",
                "Set a secret. The value is read from the terminal or standard input.",
                [Name, Value, Team, Cluster, Command],
                SetAsync
            )
            {
                Validators =
                {
                    result =>
                    {
                        if (result.GetValue(Value) is [_, ..] || result.GetValue(Name)?.Contains('=') == true)
                        {
                            result.AddError(
                                "Other users can see a command line, so give only the name: then type the value, or pipe it in."
                            );
                        }
                    },
                },
                Examples = ["portal secret set DB_PASSWORD", "portal secret set DEPLOY_KEY --team data < id_ed25519"],
            },
            new ClientCommand("list", "List secrets, without their values.", [], ListAsync),
            new ClientCommand(
                "delete",
                "Delete a secret, and say what needed it.",
                [Name, Team, Cluster, Command, User, DryRun],
                DeleteAsync
            ),
            new ClientCommand(
                "rotate-key",
                "Encrypt all secrets with a new key. For admins.",
                [SkipUnreadable],
                RotateAsync
            ),
        };

    private static async Task<int> SetAsync(ParseResult parsed, PortalClient client)
    {
        var name = parsed.GetRequiredValue(Name);
        if (VariableRules.MistakeInName(name) is { } mistake)
            throw new CommandException(mistake);

        // On another thread, since a read of standard input cannot be interrupted.
        var body = new SecretValueBody
        {
            Value = await Task.Run(() => SecretInput.Read(name)).WaitAsync(client.Interrupted),
            Team = parsed.GetValue(Team),
            Cluster = parsed.GetValue(Cluster),
            Command = parsed.GetValue(Command),
        };
        var saved = await client.PutAsync<SavedSecretBody>(PathOf(parsed), PortalClient.Json(body));
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(saved);

        Terminal.PrintMessage(
            $"{(saved.Created ? "Set" : "Replaced")} {saved.Name} of the {saved.OwnerKind} {saved.Owner}."
        );
        foreach (var warning in saved.Warnings)
            Terminal.PrintMessage($"Warning: {warning}");

        return ExitCodes.Success;
    }

    private static async Task<int> ListAsync(ParseResult parsed, PortalClient client)
    {
        var secrets = await client.GetAsync<SecretBody[]>(SecretEndpoints.Path);
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(secrets);
        else if (secrets.Length == 0)
            Terminal.PrintMessage("There are no secrets. Set one with `portal secret set NAME`.");
        else
            Table.Print(["NAME", "OWNER", "SET", "BY", "LAST USED", "LAST JOB"], secrets.Select(RowOf));

        foreach (var faulty in secrets.Where(secret => secret.Fault is not null).GroupBy(secret => secret.Fault))
            Terminal.PrintError($"Unreadable: {string.Join(", ", faulty.Select(secret => secret.Name))}. {faulty.Key}");

        return ExitCodes.Success;
    }

    private static async Task<int> DeleteAsync(ParseResult parsed, PortalClient client)
    {
        var query = PortalClient.Query(
            ("team", parsed.GetValue(Team)),
            ("cluster", parsed.GetValue(Cluster)),
            ("command", parsed.GetValue(Command)),
            ("user", parsed.GetValue(User)),
            ("dryRun", $"{parsed.GetValue(DryRun)}")
        );
        var result = await client.DeleteAsync<DeletedSecretBody>(PathOf(parsed) + query);
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(result);

        Terminal.PrintMessage($"{(result.Deleted ? "Deleted" : "Would delete")} {result.Name}.");
        foreach (var need in result.NeededBy.DefaultIfEmpty(SecretStore.NothingNeedsIt))
            Terminal.PrintMessage(need);

        return ExitCodes.Success;
    }

    private static async Task<int> RotateAsync(ParseResult parsed, PortalClient client)
    {
        var path = $"{SecretEndpoints.RotationPath}?skipUnreadable={parsed.GetValue(SkipUnreadable)}";
        var result = await client.PostAsync<RotationResult>(path, PortalClient.Json(new { }));
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(result);

        Terminal.PrintMessage(result.Message);
        return ExitCodes.Success;
    }

    private static string PathOf(ParseResult parsed) =>
        $"{SecretEndpoints.Path}/{PortalClient.Segment(parsed.GetRequiredValue(Name))}";

    private static Cell[] RowOf(SecretBody secret) =>
        [
            secret.Name,
            $"{secret.OwnerKind}:{secret.Owner}",
            (DateTimeOffset?)secret.Updated,
            secret.UpdatedBy,
            secret.LastUsed,
            secret.LastJob,
        ];
}
