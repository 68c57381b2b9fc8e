using System.Diagnostics;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Releases;

/// <summary>
/// A site as a release left it, ready for today's server. The jobs that were running run again, under the release's
/// own supervisor and run scripts.
/// </summary>
internal sealed class ReleasedSite : IAsyncDisposable
{
    private readonly Dictionary<string, Process> _supervisors = [];
    private ReleasedDatabase _database = null!;

    private ReleasedSite(Recording recording) => Recording = recording;

    public Recording Recording { get; }

    /// <summary>Its clean-up is off, since the recorded jobs get older every day.</summary>
    public PortalProcess Server { get; } =
        PortalProcess.Prepare("--Portal:Jobs:RunAs=Server", "--Portal:Cleanup:Schedule=");

    private string Root => Server.Temp.Path;

    public static async Task<ReleasedSite> RestoreAsync(string name)
    {
        var site = new ReleasedSite(Recording.Read(name));
        try
        {
            await site.RestoreAsync();
            return site;
        }
        catch
        {
            await site.DisposeAsync();
            throw;
        }
    }

    /// <summary>Makes the jobs less than a day old, whenever the test runs.</summary>
    public Task MakeJobsRecentAsync()
    {
        var age = DateTimeOffset.UtcNow - Recording.Recorded;
        return _database.MoveJobsInTimeAsync((int)Math.Floor(age.TotalDays));
    }

    /// <summary>Starts today's server on it.</summary>
    public Task UpgradeAsync(params string[] settings) => Server.StartAgainAsync([.. _database.Settings, .. settings]);

    /// <summary>How today's answers differ from those that the release gave.</summary>
    public async Task<List<string>> DifferencesAsync()
    {
        var answers = Recording.ReadAnswers().ToList();
        Assert.NotEmpty(answers);

        var differences = new List<string>();
        foreach (var released in answers)
        {
            using var client = ClientOf(released.Who);
            using var response = await client.GetAsync(released.Path);
            var body = AsRecorded(await response.Content.ReadAsStringAsync());
            differences.AddRange(
                AnswerComparison
                    .Differences(released, (int)response.StatusCode, body)
                    .Select(difference => $"GET {released.Path} as {released.Who}: {difference}")
            );
        }

        return differences;
    }

    /// <summary>Signed in with the token that the release gave to this user.</summary>
    public ApiClient ClientOf(string who) => new(Server.Url, Recording.Tokens[who]);

    public Process SupervisorOf(string job) => _supervisors[job];

    /// <summary>Puts the recording's folder and address in place of this site's.</summary>
    public string AsRecorded(string text) =>
        text.Replace(Root, Recording.Root, StringComparison.Ordinal)
            .Replace(Server.Url.ToString(), Recording.Url, StringComparison.Ordinal);

    public async ValueTask DisposeAsync()
    {
        // Not left to the server, which may have failed to start or to adopt them.
        foreach (var supervisor in _supervisors.Values)
        {
            supervisor.Kill(entireProcessTree: true);
            await supervisor.WaitForExitAsync();
            supervisor.Dispose();
        }

        await Server.DisposeAsync();
    }

    private async Task RestoreAsync()
    {
        await Tool.RunAsync("tar", "--extract", "--no-same-owner", "--file", Recording.FilesArchive, "-C", Root);
        _database = await ReleasedDatabase.RestoreAsync(Recording, Server.Temp);
        foreach (var supervisor in Recording.Supervisors)
            await StartSupervisorAsync(supervisor);
    }

    private async Task StartSupervisorAsync(RecordedSupervisor recorded)
    {
        var script = Server.PathOf(recorded.Job, "run");
        var stdout = Server.PathOf(recorded.Job, "stdout");
        File.WriteAllText(script, ForThisMachine(File.ReadAllText(script)));
        File.WriteAllText(stdout, "");

        var supervisor = Process.Start("setsid", recorded.Command.Select(ForThisMachine));
        _supervisors.Add(recorded.Job, supervisor);
        await _database.SetProcessIdAsync(recorded.Job, supervisor.Id);
        await Eventually.True(() => File.ReadAllText(stdout) == "before\n");
    }

    private string ForThisMachine(string recorded) =>
        recorded
            .Replace(Recording.Root, Root, StringComparison.Ordinal)
            .Replace("BOOT_ID", File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim(), StringComparison.Ordinal);
}
