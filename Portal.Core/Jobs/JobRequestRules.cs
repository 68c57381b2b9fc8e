using System.Net.Mail;
using Portal.Core.Jobs.Arguments;
using Portal.Core.Jobs.Waits;
using Portal.Core.Registry;

namespace Portal.Core.Jobs;

/// <summary>Normalizes and validates a job request before routing, whatever its source.</summary>
internal static class JobRequestRules
{
    /// <summary>The message for a duplicate id, which only the database can detect.</summary>
    public static string IdIsTaken(string id) =>
        $"The job id `{id}` is taken: choose another, or give none to have one made up.";

    /// <summary>Returns the request as it is stored, or refuses it with every mistake named.</summary>
    public static JobRequest Accept(JobRequest request, bool shellArguments)
    {
        var problems = new Problems();
        request = Check(request, shellArguments, problems);
        problems.ThrowIfAny();
        return request;
    }

    /// <summary>The same, for a caller who has mistakes of its own to add.</summary>
    public static JobRequest Check(JobRequest request, bool shellArguments, Problems problems)
    {
        request = Normalize(request);
        DefinitionRules.Check(request, problems);
        if (request.Id is { } id && JobDirectories.IsReserved(id))
            problems.Add("id", $"`id` names a folder, and `{id}` is Portal's own: choose another.");

        CheckCriteria(request, problems);
        problems.Entries("applications", request.Applications, Limits.Name);
        problems.Positive("cpu", request.Cpu);
        problems.Positive("memory", request.MemoryMb);
        problems.Positive("timeout", request.TimeoutSeconds);
        CommandRules.CheckRuntime(request.Runtime, problems);
        request.Options.Check(problems);
        foreach (var (field, uri) in JobAddress.In(request).Where(named => JobAddress.Parse(named.Uri) is null).Take(5))
            problems.Add(field, JobAddress.Malformed(uri));

        problems.Optional("group", request.Group, Limits.Name);
        problems.Optional("grouping", request.Grouping, Limits.Name);
        problems.Optional("groupingInstance", request.GroupingInstance, Limits.Name);
        problems.Optional("email", request.Email, Limits.Name);
        if (request.Email is { } email && !(MailAddress.TryCreate(email, out var address) && address.Address == email))
        {
            problems.Add("email", "`email` is not an e-mail address: write it as `name@example.com`.");
        }

        CheckArguments(request.CommandArgs ?? "", shellArguments, problems);
        return request;
    }

    private static JobRequest Normalize(JobRequest request) =>
        DefinitionRules.Normalize(request) with
        {
            CommandArgs = DefinitionRules.NullIfBlank(request.CommandArgs),
            ClusterCriteria = [.. request.ClusterCriteria.Select(DefinitionRules.NormalizeSet)],
            CommandCriteria = DefinitionRules.NormalizeSet(request.CommandCriteria),
            Applications = DefinitionRules.NormalizeSet(request.Applications),
            Email = DefinitionRules.NullIfBlank(request.Email),
            Group = DefinitionRules.NullIfBlank(request.Group),
        };

    private static void CheckCriteria(JobRequest request, Problems problems)
    {
        const string Clusters = "clusterCriterias";
        if (request.ClusterCriteria.Count == 0)
            problems.Add(Clusters, $"`{Clusters}` is empty: give at least one set of cluster tags.");
        else if (request.ClusterCriteria.Any(tags => tags.Count == 0))
            problems.Add(Clusters, $"An entry of `{Clusters}` has no tags: give it one, or remove it.");
        else if (problems.Count(Clusters, request.ClusterCriteria.Count, Limits.Criteria))
            problems.Entries(Clusters, [.. request.ClusterCriteria.SelectMany(tags => tags)], Limits.Uri);

        var bracketed = request.ClusterCriteria.Select(tags => $"[{string.Join(',', tags)}]");
        problems.TotalBytes(Clusters, $"[{string.Join(',', bracketed)}]", Limits.JoinedTagBytes);

        // A derived tag is longer than the id or name in it, so criteria may be longer than a tag that somebody chose.
        if (request.CommandCriteria.Count == 0)
            problems.Add("commandCriteria", "`commandCriteria` is empty: give at least one command tag.");

        problems.Entries("commandCriteria", request.CommandCriteria, Limits.Uri);
        problems.TotalBytes("commandCriteria", string.Join(',', request.CommandCriteria), Limits.JoinedTagBytes);
    }

    private static void CheckArguments(string text, bool shellArguments, Problems problems)
    {
        problems.Optional("commandArgs", text, Limits.Text);
        if (shellArguments || text.Length > Limits.Text)
            return;

        if (!ShellWords.TryRequote(text, out _, out var mistake))
            problems.Add("commandArgs", $"`commandArgs` {mistake}");
    }
}
