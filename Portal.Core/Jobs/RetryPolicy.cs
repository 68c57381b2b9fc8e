using System.ComponentModel;

namespace Portal.Core.Jobs;

/// <summary>When a job that did not succeed gets another attempt. Null means that the request says nothing.</summary>
internal sealed record RetryPolicy
{
    public const string Field = "retry";
    public const int MaxAttempts = 100;
    public const int DefaultDelaySeconds = 10;
    public const int DefaultMaxDelaySeconds = 3600;
    public const int LongestDelaySeconds = 7 * 86_400;

    public const string Failed = "failed";
    public const string Timeout = "timeout";
    public const string Lost = "lost";

    public static IReadOnlyList<string> Endings { get; } = [Failed, Timeout, Lost];

    [Description("Counts the first.")]
    public int Attempts { get; init; }

    [Description("Before the second attempt. It doubles for each further one.")]
    public int? DelaySeconds { get; init; }

    public int? MaxDelaySeconds { get; init; }

    [Description("Of `failed`, `timeout` and `lost`. Only `failed` if left out.")]
    public IReadOnlyList<string>? On { get; init; }

    [Description("If given, a failure counts only with one of these.")]
    public IReadOnlyList<int>? ExitCodes { get; init; }

    /// <summary>Whether a job's end is one that is retried.</summary>
    public bool Covers(Job ended) =>
        EndingOf(ended) switch
        {
            null => false,
            Failed when ExitCodes is [_, ..] => ended.ExitCode is { } code && ExitCodes.Contains(code),
            var ending => (On ?? [Failed]).Contains(ending),
        };

    /// <param name="failures">How many attempts have failed, from 1.</param>
    public TimeSpan DelayAfter(int failures)
    {
        var first = DelaySeconds ?? DefaultDelaySeconds;
        var cap = MaxDelaySeconds ?? Math.Max(first, DefaultMaxDelaySeconds);
        return TimeSpan.FromSeconds(Math.Min(cap, first * Math.Pow(2, failures - 1)));
    }

    public void Check(Problems problems)
    {
        if (Attempts is < 1 or > MaxAttempts)
            problems.Add(Field, $"`retry.attempts` is {Attempts}: give 1 to {MaxAttempts}, counting the first.");

        CheckDelay("delaySeconds", DelaySeconds, problems);
        CheckDelay("maxDelaySeconds", MaxDelaySeconds, problems);
        if (MaxDelaySeconds < DelaySeconds)
            problems.Add(Field, "`retry.maxDelaySeconds` is less than `retry.delaySeconds`: raise it.");

        if (On is [] || On?.Count > Limits.ListEntries || On?.Contains(null!) == true)
            problems.Add(Field, $"`retry.on` must name some of {Wording.Values(Endings)}.");
        else if (On?.Except(Endings).FirstOrDefault() is { } unknown)
            problems.Add(Field, $"`retry.on` has {Wording.Quote(unknown)}, and takes {Wording.Values(Endings)}.");

        if (ExitCodes?.Count > byte.MaxValue || ExitCodes?.Any(code => code is < 1 or > byte.MaxValue) == true)
            problems.Add(Field, "`retry.exitCodes` must be numbers from 1 to 255.");
    }

    private static void CheckDelay(string name, int? seconds, Problems problems)
    {
        if (seconds is < 0 or > LongestDelaySeconds)
            problems.Add(Field, $"`retry.{name}` is {seconds}: give 0 to {LongestDelaySeconds:N0}, which is a week.");
    }

    private static string? EndingOf(Job job) =>
        job switch
        {
            { State: JobState.Failed, ExitCode: JobMessages.LostExitCode } => Lost,
            { State: JobState.Failed } => Failed,
            { State: JobState.Killed } when job.Message.StartsWith(JobMessages.TimedOut, StringComparison.Ordinal) =>
                Timeout,
            _ => null,
        };
}
