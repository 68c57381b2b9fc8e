using System.Text;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Registry;
using Portal.Testing;

namespace Portal.Tests.Support;

/// <summary>
/// Core on its real parts (a database on disk, real processes) with the sample cluster and command, and no web host.
/// </summary>
internal sealed class TestPortal : IAsyncDisposable
{
    public static readonly Caller Admin = Caller.Named("admin", Role.Admin);

    private readonly Action<IServiceCollection>? _customise;
    private string[] _settings;
    private IHost? _host;
    private DataFolder? _data;

    private TestPortal(Action<IServiceCollection>? customise, string[] settings)
    {
        _customise = customise;
        _settings = settings;
    }

    /// <summary>Holds the data folder, and has room for a test's own files beside it.</summary>
    public TempFolder Temp { get; } = new();

    public IServiceProvider Services => _host!.Services;

    /// <param name="settings">Each as <c>Portal:Jobs:MaxRunning=1</c>.</param>
    public static Task<TestPortal> StartAsync(params string[] settings) => StartAsync(null, settings);

    /// <param name="customise">Replaces services, such as the clock.</param>
    public static async Task<TestPortal> StartAsync(Action<IServiceCollection>? customise, params string[] settings)
    {
        var portal = new TestPortal(customise, settings);
        var choosesDatabase = settings.Any(setting => setting.Contains("Portal:Database:", StringComparison.Ordinal));
        await portal.StartAgainAsync(
            choosesDatabase ? [] : await EmptyDatabase.CreateAsync(portal.Temp.PathOf("data"))
        );
        return portal;
    }

    /// <summary>A request that runs a script on the sample cluster.</summary>
    public static JobRequest Bash(string script) =>
        new()
        {
            Name = "test",
            User = Admin.Name,
            Version = "1",
            ClusterCriteria =
            [
                ["type:local"],
            ],
            CommandCriteria = ["type:bash"],
            CommandArgs = $"-c {Core.Jobs.Arguments.ShellText.Quote(script)}",
        };

    /// <summary>Shell text that waits until <see cref="OpenGate"/> is called for its job.</summary>
    public static string Gate => "until [ -e gate ]; do sleep 0.05; done";

    public T Get<T>()
        where T : notnull => Services.GetRequiredService<T>();

    public async Task StopAsync()
    {
        if (_host is not null)
            await _host.StopAsync();

        _host?.Dispose();
        _data?.Dispose();
        _host = null;
        _data = null;
    }

    public async Task StartAgainAsync(params string[] moreSettings)
    {
        await StopAsync();
        _settings = [.. _settings, .. moreSettings];
        var builder = Host.CreateEmptyApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .Configuration.AddJsonFile("appsettings.json")
            .AddCommandLine(["Portal:Jobs:KillGraceSeconds=1", .. _settings]);
        _data = DataFolder.Open(Temp.PathOf("data"));
        builder.Services.AddPortalCore(_data);
        _customise?.Invoke(builder.Services);
        _host = builder.Build();
        await Services.PreparePortalCoreAsync(samples: true, CancellationToken.None);
        await _host.StartAsync();
    }

    public Task EditRegistryAsync(Func<RegistrySnapshot, RegistrySnapshot> edit) =>
        Get<RegistryStore>().EditAsync(Admin, edit);

    public async Task<Job> SubmitAsync(JobRequest request, params (string Name, string Text)[] files)
    {
        using var attachments = Get<AttachmentStore>().Begin();
        foreach (var (name, text) in files)
            await attachments.AddAsync(name, new MemoryStream(Encoding.UTF8.GetBytes(text)), CancellationToken.None);

        return await Get<JobSubmitter>()
            .SubmitAsync(Submission.Of(Admin, request, JobSource.Api), request, attachments);
    }

    public Task<Job> SubmitAsync(Caller caller, JobRequest request) =>
        Get<JobSubmitter>().SubmitAsync(Submission.Of(caller, request, JobSource.Api), request, null);

    /// <summary>Submits a job, and returns it once it has ended.</summary>
    public async Task<Job> RunAsync(JobRequest request, params (string Name, string Text)[] files) =>
        await EndOfAsync(await SubmitAsync(request, files));

    public Task<Job> ReloadAsync(Job job) => Get<JobQueries>().OpenWithDetailsAsync(Admin, job.Id);

    public Task<Job> EndOfAsync(Job job) => Eventually.Get(() => ReloadAsync(job), current => current.State.IsFinal());

    public Task<Job> WaitForAsync(Job job, JobState state) =>
        Eventually.Get(() => ReloadAsync(job), current => current.State == state, $"{job.Id} is {state}");

    public Task KillAsync(Job job) => Get<JobKiller>().KillAsync(Admin, job.Id);

    public string PathOf(Job job, string path = "") => Path.Combine(Temp.PathOf("data/jobs"), job.Id, path);

    /// <summary>Empty while the file is not there.</summary>
    public string Read(Job job, string path = "stdout") =>
        File.Exists(PathOf(job, path)) ? File.ReadAllText(PathOf(job, path)) : "";

    public void OpenGate(Job job) => File.WriteAllText(PathOf(job, "gate"), "");

    /// <summary>Jobs outlive their server by design, so those that are left are killed first.</summary>
    public async ValueTask DisposeAsync()
    {
        if (_host is null)
            await StartAgainAsync();

        var unfinished = await Get<JobStore>().LoadUnfinishedAsync();
        foreach (var job in Enumerable.Reverse(unfinished))
            await KillAsync(job);

        foreach (var job in unfinished)
            await EndOfAsync(job);

        await StopAsync();
        Temp.Dispose();
    }
}
