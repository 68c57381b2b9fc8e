using System.Text;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Arguments;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Sql;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;
using Portal.Core.Registry;
using Portal.Core.Registry.Executors;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <summary>Validates and routes a request, finds its readers and secrets, and changes nothing.</summary>
internal sealed class JobPlanner(
    RegistryStore registry,
    JobFileRules files,
    ISecretResolver secrets,
    IAlertTargets alertTargets,
    DefaultShares defaultShares,
    Database database,
    IOptions<JobOptions> options,
    IOptions<AccessOptions> access
)
{
    /// <summary>Plans a request that is still being written. Fields that routing does not use may be missing.</summary>
    /// <param name="earlier">The job that the request was copied from, if any.</param>
    public async Task<JobPlan> PreviewAsync(
        Caller caller,
        JobRequest request,
        int? seed = null,
        Job? earlier = null,
        IReadOnlyList<AttachedFile>? attached = null
    )
    {
        request = request with
        {
            Name = DefinitionRules.NullIfBlank(request.Name) ?? "preview",
            User = DefinitionRules.NullIfBlank(request.User) ?? caller.Name,
            Version = DefinitionRules.NullIfBlank(request.Version) ?? "1",
        };
        var submission = Submission.Of(caller, request, JobSource.Form);
        var plan = await PlanAsync(earlier is null ? submission : submission.BasedOn(earlier), request, seed, attached);
        if (plan.Refusal is not null)
            return plan;

        var staging = JobFileRules.WarnOfStaging(plan.Request, attached?.Select(file => file.Name) ?? []);
        return plan with { Warnings = [.. plan.Warnings, .. staging] };
    }

    /// <summary>The command that a request would get now, if any.</summary>
    public Command? FindCommand(JobRequest request) =>
        Router
            .Route(request.ToRouteRequest(), registry.Current, options.Value.DefaultMemoryMb, seed: 0)
            .Placement?.Command;

    /// <param name="seed">Fixes the pick among clusters that fit equally, which is otherwise random.</param>
    /// <param name="attached">Those that are at hand. Staging checks a script again.</param>
    public async Task<JobPlan> PlanAsync(
        Submission submission,
        JobRequest request,
        int? seed = null,
        IReadOnlyList<AttachedFile>? attached = null
    )
    {
        attached ??= [];
        var routed = WithDefaultArguments(Route(submission, request, seed), attached);
        return await database.ReadAsync(async db =>
        {
            var owner = await ResolveOwnerAsync(db, submission);
            var readers = routed.Request.Options.Share is { } named
                ? await db.ResolveGranteesAsync(named)
                : await defaultShares.ReadAsync(db, owner.Key);
            var plan = routed with { Owner = owner, Readers = readers.FindAll(reader => reader.Key != owner.Key) };

            // "Nobody" says nothing for an owner without a default, so the request's metadata stays as it was typed.
            if (plan.Request.Options is { Share: [] } asked && await defaultShares.ReadAsync(db, owner.Key) is [])
                plan = plan with { Request = plan.Request with { Options = asked with { Share = null } } };

            if (plan.Request.Options.Alerts is [_, ..] alerts)
                (await alertTargets.CheckAsync(db, alerts, owner)).ThrowIfAny();

            if (WaitQueries.NamedIn(plan.Request).Count > 0)
            {
                var reader = await db.ReaderForAsync(submission, owner);
                plan = plan with { Awaited = await db.ResolveWaitsAsync(plan.Request, reader, access.Value) };
            }

            if (plan.Route.Placement is not { } placement)
                return plan;

            var withColumns = plan with { Request = WithColumnsAsVariables(plan.Request) };
            var resolved = await secrets.ResolveAsync(db, submission, withColumns, placement);
            var stored = await files.CheckStoredAsync(db, submission, owner, plan.Request);
            return plan with
            {
                Secrets = resolved.Secrets,
                CommandLine = CommandLineOf(withColumns.Request, placement.Command, resolved.Secrets),
                Warnings =
                [
                    .. plan.Warnings,
                    .. stored.Warnings,
                    .. WarnOfSecretsInArguments(plan.Request, resolved.Secrets),
                ],
                Refusal = plan.Refusal
                    ?? resolved.Refusal
                    ?? await SqlScripts.CheckAsync(submission, withColumns.Request, placement.Command, attached)
                    ?? stored.Refusal,
            };
        });
    }

    /// <summary>They become the request's own, so that a later attempt runs the same.</summary>
    private JobPlan WithDefaultArguments(JobPlan plan, IReadOnlyList<AttachedFile> attached)
    {
        var script =
            attached.Count > 0 && string.IsNullOrWhiteSpace(plan.Request.CommandArgs)
                ? CommandUsage.Of(plan.Route.Placement?.Command).Script
                : null;
        var fitting = attached.Select(file => file.Name).Where(name => script?.Fits(name) == true).ToList();
        if (script is null || (fitting.Count != 1 && !fitting.Contains(script.Name)))
            return plan;

        var arguments = fitting.Contains(script.Name)
            ? script.Args
            : script.Args.Replace(script.Name, ShellText.QuoteIfNeeded(fitting[0]));
        return plan with
        {
            Request = JobRequestRules.Accept(
                plan.Request with
                {
                    CommandArgs = arguments,
                },
                options.Value.ShellArguments
            ),
        };
    }

    /// <summary>A batch is planned as any one of its rows would be.</summary>
    private static JobRequest WithColumnsAsVariables(JobRequest request)
    {
        if (request.Options.Batch is not { } batch)
            return request;

        var names = batch.FindColumns().Except(batch.InputColumns).Union(request.Options.Env?.Keys ?? []);
        return request with { Options = request.Options with { Env = names.ToDictionary(name => name, _ => "") } };
    }

    private static IEnumerable<string> WarnOfSecretsInArguments(
        JobRequest request,
        IReadOnlyList<SecretReference> given
    ) =>
        given
            .Where(secret => ShellWords.VariablesIn(request.CommandArgs ?? "").Contains(secret.Name))
            .Select(secret =>
                $"The arguments put the secret `{secret.Name}` on a command line, where the machine's other accounts "
                + "can see it: read the variable inside the script instead."
            );

    /// <summary>An owner whom an admin gave by name is the account that holds the name, if there is one.</summary>
    private static async Task<Identity> ResolveOwnerAsync(PortalDb db, Submission submission)
    {
        var owner = submission.Owner;
        if (owner == submission.Actor || owner != Identity.Named(owner.Name))
            return owner;

        var holder = await db.FindAccountByNameAsync(owner.Name);
        return holder is null ? owner : new Identity(holder.Key, holder.Name);
    }

    private JobPlan Route(Submission submission, JobRequest request, int? seed)
    {
        request = request with { User = submission.Owner.Name };
        request = JobRequestRules.Accept(request, options.Value.ShellArguments);

        var snapshot = registry.Current;
        var route = Router.Route(
            request.ToRouteRequest(),
            snapshot,
            options.Value.DefaultMemoryMb,
            seed ?? Random.Shared.Next()
        );
        var plan = new JobPlan(submission.Owner, request, route)
        {
            Warnings = [.. request.Warnings.Union(PastedText.WarnOfArguments(request.CommandArgs ?? ""))],
        };
        if (route.Placement is not { } placement)
        {
            var message = route.Failure!.Message + PastedText.ExplainTags(request, snapshot);
            return plan with { Refusal = new JobRefusal(route.Failure.Kind, JobState.Failed, message) };
        }

        var executor = snapshot.Executors.Of(placement.Cluster);
        return plan with
        {
            Executor = executor,
            Refusal = CheckMemory(placement.MemoryMb, executor)
                ?? CheckTags(placement.Cluster)
                ?? CheckTags(placement.Command)
                ?? files.Check(submission, request, placement),
        };
    }

    private string CommandLineOf(JobRequest request, Command command, IReadOnlyList<SecretReference> secrets)
    {
        // Only a setup file's variables are split into words, as it may export several options in one.
        string[] singleWords = [.. request.Options.Env?.Keys ?? [], .. secrets.Select(secret => secret.Name)];
        var text = request.CommandArgs ?? "";
        var arguments = options.Value.ShellArguments ? text : ShellWords.Requote(text, singleWords);
        var executable = command.Executable.Trim();
        return arguments.Length == 0 ? executable : $"{executable} {arguments}";
    }

    /// <summary>An earlier version stored resources with more tags than a job can be given.</summary>
    private static JobRefusal? CheckTags(Resource resource)
    {
        if (Encoding.UTF8.GetByteCount($"GENIE_CLUSTER_TAGS={string.Join(',', resource.Tags)}") < Limits.VariableBytes)
            return null;

        var message =
            $"The tags of {resource.Mention} are more than Linux can pass to a job: "
            + $"ask an admin to shorten them to {Limits.JoinedTagBytes:N0} bytes.";
        return new JobRefusal(Refusal.Invalid, JobState.Failed, message);
    }

    private JobRefusal? CheckMemory(int memoryMb, ExecutorDescriptor executor)
    {
        var limit = MemoryLimit.Of(executor, options.Value);
        if (memoryMb <= limit.Mb)
            return null;

        var message =
            $"The job needs {memoryMb} MB of memory, and one job may have {limit.Mb} MB: "
            + $"lower `memory`, or ask an admin to raise Portal:Jobs:{limit.Setting}.";
        return new JobRefusal(Refusal.Invalid, JobState.Invalid, message);
    }
}
