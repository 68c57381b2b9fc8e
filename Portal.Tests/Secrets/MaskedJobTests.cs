using System.Text.Json;
using Portal.Core.Execution;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Statistics;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Secrets;

/// <summary>Real jobs under the real filter.</summary>
public sealed class MaskedJobTests : IAsyncLifetime
{
    private const string Value = "tr0ub4dor&3 it's $ecret";

    private TestPortal _portal = null!;

    public async ValueTask InitializeAsync()
    {
        _portal = await StartAsync();
        await _portal.SetSecretAsync(Admin, "DB", Value);
    }

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task Every_log_is_masked_and_the_cancel_command_still_gets_the_secret()
    {
        var setup = _portal.Temp.Write(
            "setup.sh",
            """
            echo "setup sees $DB"
            export DSN="host=db pw=$DB port=1" AUTH=$(printf %s "$DB" | base64) URL="jdbc:x://db?password=$DB"
            sleep 600 &
            exec 3>&1 4>&2
            """
        );
        const string Cancel = """echo "cancel sees $DB"; [[ $DSN == "host=db pw=$DB port=1" && ${#DB} == 23 ]]""";
        await _portal.EditRegistryAsync(registry =>
            registry.Change<Command>("bash", bash =>
                bash with
                {
                    SetupFile = setup,
                    Metadata = JsonSerializer.Serialize(new { portal = new { cancel = Cancel } }),
                }
            )
        );
        var job = await SubmitAsync("""echo "err $DB" >/dev/stderr; echo "out $DB"; sleep 600""");
        await Eventually.True(() => _portal.Read(job).Length > 0);
        Assert.Empty(SecretHunt.InCommandLines(Value));
        await Eventually.True(() => _portal.Read(job, CancelCommand.SavedVariables).Contains("export DSN="));

        await _portal.KillAsync(job);

        Assert.Equal(JobMessages.KilledByUser, (await _portal.EndOfAsync(job)).Message);
        Assert.Equal(("out ***\n", "err ***\n"), (_portal.Read(job), _portal.Read(job, "stderr")));
        Assert.Contains("setup sees ***\n", _portal.Read(job, JobDirectories.SetupLog));
        Assert.Equal("cancel sees ***\n", _portal.Read(job, CancelCommand.Log));
        Assert.Contains("\nDB=***\nDSN=host=db pw=*** port=1\n", _portal.Read(job, JobDirectories.EnvironmentLog));
        Assert.Empty(SecretHunt.InFiles(_portal.PathOf(job), Value[..9]));
        Assert.Empty(SecretHunt.InFiles(_portal.PathOf(job), Value[^6..]));
    }

    [Fact]
    public async Task Output_shows_at_once_and_the_start_of_a_secret_only_when_it_is_known_to_be_none()
    {
        var job = await SubmitAsync(
            $$"""printf 'Name: %s' "${DB:0:5}"; {{Gate}}; printf '%s, %s' "${DB:5}" "${DB:0:4}"; exit 7"""
        );

        await Eventually.True(() => _portal.Read(job) == "Name: ");
        _portal.OpenGate(job);

        job = await _portal.EndOfAsync(job);
        Assert.Equal(("Name: ***, tr0u", 15, 7), (_portal.Read(job), job.StdoutBytes, job.ExitCode));
        Assert.DoesNotContain("left processes behind", _portal.Read(job, JobDirectories.SetupLog));
    }

    [Theory]
    [InlineData("""trap 'sleep 0.4; printf "bye %s" "${DB:0:4}"; exit' TERM""", "ready bye tr0u")]
    [InlineData("""trap '' TERM""", "ready ")]
    public async Task A_killed_job_keeps_its_last_bytes_also_if_it_ignores_the_kill(string trap, string expected)
    {
        var job = await SubmitAsync(
            $$"""{{trap}}; printf 'e %s' "${DB:0:3}" >&2; printf 'ready '; while :; do sleep 0.05; done 2>/dev/null"""
        );
        await Eventually.True(() => _portal.Read(job).Length > 0);

        await _portal.KillAsync(job);

        Assert.Equal(JobState.Killed, (await _portal.EndOfAsync(job)).State);
        Assert.Equal((expected, "e tr0"), (_portal.Read(job), _portal.Read(job, "stderr")));
    }

    [Fact]
    public async Task A_job_behaves_as_one_without_secrets()
    {
        const string Script = """
            yes | head -1; echo "${PIPESTATUS[0]}"; ls /proc/self/fd | xargs; grep -E 'Sig(Ign|Blk)' /proc/self/status
            read -r; echo "stdin $?"; env | grep -E '^(DOTNET|PORTAL_SECRET)'; setsid sleep 600 & echo $! > left; kill -9 $$
            """;

        var plain = await _portal.RunAsync(Bash(Script));
        var masked = await _portal.EndOfAsync(await SubmitAsync(Script));

        Assert.StartsWith("y\n141\n0 1 ", _portal.Read(plain));
        Assert.Equal((_portal.Read(plain), 137), (_portal.Read(masked), masked.ExitCode));
        Assert.DoesNotContain(Processes.IdsIn(_portal.Read(masked, "left")), Processes.IsAlive);
        Assert.Contains("left processes behind", _portal.Read(masked, JobDirectories.SetupLog));
        Assert.DoesNotContain("mask-output", _portal.Read(plain, JobDirectories.RunScript));
    }

    [Fact]
    public async Task A_value_of_64_KB_on_many_lines_arrives_whole_and_is_masked_whole_and_line_by_line()
    {
        var bytes = new byte[48_000];
        new Random(3).NextBytes(bytes);
        var lines = Convert.ToBase64String(bytes).Chunk(64).Select(line => new string(line));
        var key = $"{string.Join('\n', lines)}\n".PadRight(VariableRules.MaxValueBytes, 'x');
        await _portal.SetSecretAsync(Admin, "DB", key);

        var job = await _portal.EndOfAsync(
            await SubmitAsync("""echo "${#DB}"; echo "$DB"; sed -n '500s/^/> /p' <<<"$DB" """)
        );

        Assert.Equal($"65536\n{string.Concat(Enumerable.Repeat("***\n", 1001))}> ***\n", _portal.Read(job));
    }

    [Fact]
    public async Task The_output_limit_holds_behind_the_filter()
    {
        await _portal.StartAgainAsync("Portal:Jobs:MaxOutputBytes=1000000");

        var job = await _portal.EndOfAsync(await SubmitAsync("trap '' TERM; head -c 300000000 /dev/zero; sleep 600"));

        Assert.Equal((JobState.Killed, JobMessages.StdoutTooLong), (job.State, job.Message));
    }

    [Fact]
    public async Task The_filter_is_not_counted_as_the_jobs_memory()
    {
        await _portal.StartAgainAsync("Portal:Jobs:MemoryLimit=Enforce");
        var job = await _portal.SubmitAsync(Bash(Gate).WithSecrets("DB") with { MemoryMb = 4 });

        await Eventually.True(() =>
            _portal.Get<UsageSampler>().Watch(job)?.PeakMemoryBytes is not null
            || _portal.Read(job, JobDirectories.DoneFile) != ""
        );
        _portal.OpenGate(job);

        Assert.Equal(JobMessages.Succeeded, (await _portal.EndOfAsync(job)).Message);
    }

    private Task<Job> SubmitAsync(string script) => _portal.SubmitAsync(Bash(script).WithSecrets("DB"));
}
