using Microsoft.Extensions.Caching.Memory;
using Microsoft.Win32.SafeHandles;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Registry;

namespace Portal.Core.Outputs.Results;

/// <param name="From">The number of rows before these.</param>
/// <param name="Notes">Why it may not be what it seems.</param>
internal sealed record ResultPage(
    IReadOnlyList<string> Header,
    IReadOnlyList<string[]> Rows,
    long From,
    long RowCount,
    IReadOnlyList<string> Notes
);

internal sealed record JobResult(Job Job, ResultTable Table, SafeFileHandle File) : IDisposable
{
    public void Dispose() => File.Dispose();
}

/// <summary>Reads the stdout of a job whose command says that it is a table.</summary>
internal sealed class ResultQueries(JobQueries jobs, JobFiles files) : IDisposable
{
    public const int MaxRows = 1000;

    private const int MaxPageCharacters = 4 << 20;

    private static readonly MemoryCacheEntryOptions CacheOptions = new()
    {
        Size = 1,
        SlidingExpiration = TimeSpan.FromMinutes(15),
    };

    private readonly MemoryCache _tables = new(new MemoryCacheOptions { SizeLimit = 200 });

    // A first pass keeps a core busy.
    private readonly SemaphoreSlim _passes = new(Environment.ProcessorCount);

    public async Task<JobResult> OpenAsync(Caller caller, string id, CancellationToken cancellation)
    {
        var job = await jobs.OpenWithDetailsAsync(caller, id);
        var format = CommandUsage.Of(job.Details.Placement?.Command).Result
            ?? throw new PortalException(
                Refusal.NotFound,
                $"The command of `{id}` does not say that it prints a table: read its stdout."
            );
        if (!job.State.IsFinal())
            throw new PortalException(Refusal.Conflict, $"`{id}` has not ended, so its results are not whole yet.");

        var file = await (await files.ResolveAsync(caller, id, JobDirectories.Stdout)).OpenAsync();
        try
        {
            return new JobResult(job, await ScanAsync(job, file, format, cancellation), file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Very long rows make a page shorter.</summary>
    public async Task<ResultPage> ReadPageAsync(
        Caller caller,
        string id,
        long from,
        int count,
        CancellationToken cancellation
    )
    {
        if (from < 0 || count is < 0 or > MaxRows)
        {
            throw new PortalException(
                Refusal.Malformed,
                $"Give `from` as 0 or more, and `count` as 0 to {MaxRows:N0}."
            );
        }

        using var result = await OpenAsync(caller, id, cancellation);
        var table = result.Table;
        var rows = new List<string[]>();
        var characters = 0L;
        foreach (var row in table.Rows(result.File, from).Take(count).TakeWhile(_ => characters < MaxPageCharacters))
        {
            rows.Add(row);
            characters += row.Length + row.Sum(cell => cell.Length);
        }

        var notes = new List<string>();
        if (result.Job.State != JobState.Succeeded)
            notes.Add("The job did not succeed, so rows may be missing.");

        if (rows.FindIndex(row => row.Length != table.Header.Count) is >= 0 and var odd)
        {
            notes.Add(
                $"Row {from + odd + 1:N0} does not have the header's {Wording.Count(table.Header.Count, "cell")}. The job may have printed several tables, or other text."
            );
        }

        return new ResultPage(table.Header, rows, from, table.RowCount, notes);
    }

    public void Dispose()
    {
        _tables.Dispose();
        _passes.Dispose();
    }

    private async Task<ResultTable> ScanAsync(
        Job job,
        SafeFileHandle file,
        string format,
        CancellationToken cancellation
    )
    {
        var key = (job.Key, RandomAccess.GetLength(file));
        if (_tables.Get<ResultTable>(key) is { } known)
            return known;

        await _passes.WaitAsync(cancellation);
        try
        {
            return await Task.Factory.StartNew(
                () => _tables.GetOrCreate(key, _ => new ResultTable(file, format, cancellation), CacheOptions)!,
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        finally
        {
            _passes.Release();
        }
    }
}
