using Portal.Core;
using Portal.Core.Jobs;

namespace Portal.Components.Sequences;

internal static class RetryWords
{
    /// <summary>Null for a job that is not retried.</summary>
    public static string? Describe(RetryPolicy? policy)
    {
        if (policy is not { Attempts: > 1 })
            return null;

        var endings = (policy.On ?? [RetryPolicy.Failed]).Union(
            policy.ExitCodes is [_, ..] ? [RetryPolicy.Failed] : []
        );
        var (first, last) = (policy.DelayAfter(1), policy.DelayAfter(policy.Attempts - 1));
        var delay =
            first == last
                ? Wording.Duration(first)
                : $"{Wording.Duration(first)} at first, and doubles up to {Wording.Duration(last)}";
        return $"Up to {policy.Attempts} attempts, after {string.Join(" or ", endings.Select(Name))}. The delay is {delay}.";

        string Name(string ending) =>
            ending switch
            {
                RetryPolicy.Timeout => "a timeout",
                RetryPolicy.Lost => "a lost job",
                _ => policy.ExitCodes is [_, ..] codes ? $"exit code {string.Join(" or ", codes)}" : "a failure",
            };
    }
}
