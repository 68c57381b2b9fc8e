using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Portal.Api.Jobs;
using Portal.Cli.Client;
using Portal.Cli.Usage;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Batches;

namespace Portal.Cli.Jobs;

/// <summary>The flags for Portal's own options, which <c>submit</c> and <c>workflow run</c> share.</summary>
internal static class RequestFlags
{
    private const string Nobody = "none";

    private static readonly Option<string[]> Env = new("--env", "-e")
    {
        Description =
            "Give the job a variable. It is stored with the request, so use --secret for a password. Can be repeated.",
        HelpName = "NAME=VALUE",
    };

    private static readonly Option<string[]> Secrets = new("--secret")
    {
        Description = "Give the job these secrets as variables. TEAM/NAME picks a team's.",
        HelpName = "NAMES",
    };

    private static readonly Option<string[]> Share = new("--share")
    {
        Description = $"Who may read the job, such as team:data,user:bob, or {Nobody}. [default: your default]",
        HelpName = "LIST",
    };

    private static readonly Option<int?> Attempts = new NumberOption(
        "--attempts",
        "COUNT",
        "Retry a job that fails, up to this many attempts in all."
    );

    private static readonly Option<int?> RetryDelay = new NumberOption(
        "--retry-delay",
        "SECONDS",
        $"Before the second attempt. It then doubles. [default: {RetryPolicy.DefaultDelaySeconds}]",
        least: 0
    );

    private static readonly Option<int?> RetryMaxDelay = new NumberOption(
        "--retry-max-delay",
        "SECONDS",
        $"Where the doubling stops. [default: {RetryPolicy.DefaultMaxDelaySeconds}]",
        least: 0
    );

    private static readonly Option<string[]> RetryOn = new("--retry-on")
    {
        Description = "Any of failed, timeout and lost, or the exit codes that count as failed. [default: failed]",
        HelpName = "LIST",
    };

    private static readonly Option<string[]> After = new("--after")
    {
        Description = "Start only when these jobs have succeeded.",
        HelpName = "IDS",
    };

    private static readonly Option<string[]> AfterAny = new("--after-any")
    {
        Description = "Start only when these jobs have ended, in any way.",
        HelpName = "IDS",
    };

    private static readonly Option<string[]> Alert = new("--alert")
    {
        Description =
            "Tell `me`, an address or channel:NAME. Events are failure, recovery, success and slow:SECONDS. "
            + "Can be repeated. [default events: failure]",
        HelpName = "[EVENTS=]TARGET",
    };

    public static IEnumerable<Option> All =>
        [Env, Secrets, Share, Attempts, RetryDelay, RetryMaxDelay, RetryOn, After, AfterAny, Alert, .. BatchFlags.All];

    /// <summary>What goes under <c>metadata.portal</c>. Null if no flag is given.</summary>
    public static JsonObject? Read(ParseResult parsed, BatchRequest? batch)
    {
        var options = new RequestOptions
        {
            Env = parsed.All(Env) is [_, ..] assignments ? ReadVariables(assignments) : null,
            Secrets = parsed.AllEntries(Secrets) is [_, ..] secrets ? secrets : null,
            Share = parsed.AllEntries(Share) switch
            {
                [] => null,
                [Nobody] => [],
                var readers => readers,
            },
            Retry = ReadRetry(parsed),
            After = parsed.AllEntries(After) is [_, ..] after ? after : null,
            AfterAny = parsed.AllEntries(AfterAny) is [_, ..] afterAny ? afterAny : null,
            Alerts = parsed.All(Alert) is [_, ..] alerts ? [.. alerts.Select(ReadAlert)] : null,
            Batch = batch,
        };
        return options == RequestOptions.None ? null : RequestMetadata.ToJson(options);
    }

    private static AlertRule ReadAlert(string text)
    {
        if (text.Split('=', 2) is not [var list, var target])
            return new AlertRule { On = [AlertRule.Failure], To = text };

        var events = CommonOptions.SplitList(list).Select(entry => entry.Split(':', 2)).ToList();
        int? slowSeconds = events.Find(entry => entry[0] == AlertRule.Slow) switch
        {
            null => null,
            [_, var limit] when int.TryParse(limit, CultureInfo.InvariantCulture, out var seconds) => seconds,
            _ => throw new CommandException("An alert on `slow` needs a time: write it as slow:SECONDS."),
        };
        return new AlertRule
        {
            On = [.. events.Select(entry => entry[0])],
            To = target,
            SlowSeconds = slowSeconds,
        };
    }

    private static RetryPolicy? ReadRetry(ParseResult parsed)
    {
        var on = parsed.AllEntries(RetryOn).ToLookup(entry => int.TryParse(entry, out _));
        var policy = new RetryPolicy
        {
            Attempts = parsed.GetValue(Attempts) ?? 0,
            DelaySeconds = parsed.GetValue(RetryDelay),
            MaxDelaySeconds = parsed.GetValue(RetryMaxDelay),
            On = on[false].Any() ? [.. on[false]] : null,
            ExitCodes = on[true].Any() ? [.. on[true].Select(int.Parse)] : null,
        };
        if (policy == new RetryPolicy())
            return null;

        return policy.Attempts > 0 ? policy : throw new CommandException("Say with --attempts how often to try.");
    }

    private static Dictionary<string, string> ReadVariables(string[] assignments)
    {
        var variables = new Dictionary<string, string>();
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2) is not [var name, var value])
                throw new CommandException($"--env {Wording.Quote(assignment)} has no value: write it as NAME=VALUE.");

            if (!variables.TryAdd(name, value))
                throw new CommandException($"--env gives {Wording.Quote(name)} twice: keep one.");
        }

        return variables;
    }
}
