using System.Text;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs.Arguments;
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
    DefaultShares defaultShares,
    Database database,
    IOptions<JobOptions> options,
    IOptions<AccessOptions> access
)
{
    /// <summary>Plans a request that is still being written. Fields that routing does not use may be missing.</summary>
    /// <param name="earlier">The job that the request was copied from, if any.</param>
    public Task<JobPlan> PreviewAsync(Caller caller, JobRequest request, int? seed = null, Job? earlier = null)
    {
        request = request with
        {
            Name = DefinitionRules.NullIfBlank(request.Name) ?? "preview",
            User = DefinitionRules.NullIfBlank(request.User) ?? caller.Name,
            Version = DefinitionRules.NullIfBlank(request.Version) ?? "1",
        };
        var submission = Submission.Of(caller, request, JobSource.Form);
        return PlanAsync(earlier is null ? submission : submission.BasedOn(earlier), request, seed);
    }

    /// <param name="seed">Fixes the pick among clusters that fit equally, which is otherwise random.</param>
    public async Task<JobPlan> PlanAsync(Submission submission, JobRequest request, int? seed = null)
    {
        var routed = Route(submission, request, seed);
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

            if (WaitQueries.NamedIn(plan.Request).Count > 0)
            {
                var reader = await db.ReaderForAsync(submission, owner);
                plan = plan with { Awaited = await db.ResolveWaitsAsync(plan.Request, reader, access.Value) };
            }

            if (plan.Route.Placement is not { } placement)
                return plan;

            var withColumns = plan with { Request = WithColumnsAsVariables(plan.Request) };
            var resolved = await secrets.ResolveAsync(db, submission, withColumns, placement);
            return plan with
            {
                Secrets = resolved.Secrets,
                CommandLine = CommandLineOf(withColumns.Request, placement.Command, resolved.Secrets),
                Warnings = [.. plan.Warnings, .. WarnOfSecretsInArguments(plan.Request, resolved.Secrets)],
                Refusal = plan.Refusal ?? resolved.Refusal,
            };
        });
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
        var plan = new JobPlan(submission.Owner, request, route) { Warnings = request.Warnings };
        if (route.Placement is not { } placement)
            return plan with { Refusal = new JobRefusal(route.Failure!.Kind, JobState.Failed, route.Failure.Message) };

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
