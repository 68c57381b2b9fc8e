using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Registry;

namespace Portal.Core.Outputs;

/// <param name="Url">Null unless the text is an http or https address.</param>
internal sealed record EngineLink(string Name, string Text, string? Url);

/// <summary>Finds what a command's <c>links</c> pick out of a job's logs.</summary>
internal sealed class EngineLinks(JobQueries jobs, JobFiles files)
{
    /// <summary>An engine names its work when it begins.</summary>
    private const int SearchedBytes = 2 << 20;
    private const int MaxPerPattern = 10;

    public async Task<List<EngineLink>> FindAsync(Caller caller, string id)
    {
        var job = await jobs.OpenWithDetailsAsync(caller, id);
        if (
            job.Started is null
            || CommandUsage.Of(job.Details.Placement?.Command) is not { Links: [_, ..] patterns } usage
        )
        {
            return [];
        }

        // Where stdout is a table, it holds data.
        var text =
            await ReadAsync(caller, job, JobDirectories.Stderr)
            + (usage.Result is null ? $"\n{await ReadAsync(caller, job, JobDirectories.Stdout)}" : "");
        return
        [
            .. patterns.SelectMany(pattern =>
                TextsIn(text, pattern).Select(found => new EngineLink(pattern.Name, found, UrlOf(found)))
            ),
        ];
    }

    private static IEnumerable<string> TextsIn(string log, LinkPattern pattern) =>
        pattern
            .Compile()
            ?.Matches(log)
            .Take(MaxPerPattern * 1000)
            .Select(match => match.Groups[Math.Min(1, match.Groups.Count - 1)].Value.Trim())
            .Where(found => found.Length is > 0 and <= Limits.Uri)
            .Distinct()
            .Take(MaxPerPattern)
        ?? [];

    private static string? UrlOf(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url.AbsoluteUri : null;

    /// <summary>A line that is not whole may hold half an address.</summary>
    private async Task<string> ReadAsync(Caller caller, Job job, string log)
    {
        using var content = await (await files.ResolveAsync(caller, job.Id, log)).ReadAsync();
        var text = ShownText.Of((await content.ReadStartAsync(SearchedBytes)).Span);
        return job.State.IsFinal() && content.Length <= SearchedBytes ? text : text[..(text.LastIndexOf('\n') + 1)];
    }
}
