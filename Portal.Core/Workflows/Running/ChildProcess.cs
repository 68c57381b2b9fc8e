using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Portal.Core.Linux;
using Portal.Core.Masking;

namespace Portal.Core.Workflows.Running;

/// <param name="Command">The program's full path, and its arguments.</param>
internal sealed record Launch(
    IReadOnlyList<string> Command,
    string Folder,
    IReadOnlyDictionary<string, string> Environment
);

/// <summary>A program that the step runner started. Its output goes to the job's log.</summary>
internal sealed class ChildProcess : IDisposable
{
    private const int MaxLineBytes = 16 << 10;

    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly Thread _pump;
    private long _chunks;

    /// <param name="piped">Whether the caller uses its stdin and stdout, so that only its stderr is logged.</param>
    public ChildProcess(Launch launch, RunLog log, Action<string>? onLine = null, bool piped = false)
    {
        RequireInterpreter(launch.Command[0]);

        // One pipe for both streams keeps their lines in order, and .NET cannot arrange that by itself.
        string[] command = piped
            ? [.. launch.Command]
            : ["/bin/bash", "-c", "exec \"$0\" \"$@\" 2>&1 </dev/null", .. launch.Command];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = launch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardInput = piped,
            RedirectStandardError = piped,
        };
        start.Environment.Clear();
        foreach (var (name, value) in launch.Environment)
            start.Environment[name] = value;

        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new WorkflowException(
                $"`{launch.Command[0]}` could not be started: {new Win32Exception(error.NativeErrorCode).Message}."
            );
        }

        var stream = (piped ? _process.StandardError : _process.StandardOutput).BaseStream;
        _pump = new Thread(() => Pump(stream, log, onLine)) { IsBackground = true };
        _pump.Start();
    }

    public Stream Input => _process.StandardInput.BaseStream;

    public Stream Output => _process.StandardOutput.BaseStream;

    /// <summary>Returns its exit code, once its output has been logged.</summary>
    public int Wait(CancellationToken stop)
    {
        using (stop.Register(Terminate))
            _process.WaitForExit();

        // A process that it left behind may hold the pipe open for ever, and may keep writing, so limit the wait.
        var seen = -1L;
        for (var rounds = 0; seen != Interlocked.Read(ref _chunks) && rounds < 5; rounds++)
        {
            seen = Interlocked.Read(ref _chunks);
            if (_pump.Join(DrainTimeout))
                break;
        }

        return _process.ExitCode;
    }

    public void Dispose()
    {
        Terminate();
        _process.Dispose();
    }

    /// <summary>Linux reports a missing interpreter as if the script were missing.</summary>
    private static void RequireInterpreter(string program)
    {
        using var file = Libc.Open(program, Libc.ReadOnly);
        Span<byte> head = stackalloc byte[256];
        head = file is not null && File.Exists(program) ? head[..RandomAccess.Read(file, head, 0)] : [];
        if (!head.StartsWith("#!"u8))
            return;

        var interpreter = Encoding.UTF8.GetString(head[2..]).TrimStart(' ', '\t').Split(' ', '\t', '\n')[0];
        if (interpreter.StartsWith('/') && !File.Exists(interpreter))
        {
            throw new WorkflowException(
                interpreter.EndsWith('\r')
                    ? $"`{Path.GetFileName(program)}` has Windows line ends, so its first line names no interpreter: save it with LF."
                    : $"`{Path.GetFileName(program)}` asks in its first line for the interpreter `{interpreter}`, which is not on this cluster."
            );
        }
    }

    private void Terminate()
    {
        if (!_process.HasExited)
            _ = Libc.Signal(_process.Id, Libc.Terminate);
    }

    private void Pump(Stream stream, RunLog log, Action<string>? onLine)
    {
        var buffer = new byte[64 << 10];
        var line = new byte[MaxLineBytes];
        var length = 0;
        void EndLine()
        {
            onLine?.Invoke(Encoding.UTF8.GetString(line, 0, length).TrimEnd('\r'));
            length = 0;
        }

        try
        {
            // Masked before it is cut into lines, since a secret may be longer than one.
            var masker = new SecretMasker(log.Secrets);
            for (var read = -1; read != 0; Interlocked.Increment(ref _chunks))
            {
                read = stream.Read(buffer);
                var chunk = masker.Process(buffer.AsSpan(0, read), isFinal: read == 0);
                log.Write(chunk);
                foreach (var range in chunk.Split((byte)'\n'))
                {
                    var kept = Math.Min(chunk[range].Length, line.Length - length);
                    chunk[range][..kept].CopyTo(line.AsSpan(length));
                    length += kept;
                    if (range.End.Value < chunk.Length)
                        EndLine();
                }
            }

            if (length > 0)
                EndLine();
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // The log cannot be written. Closing the pipe ends the program, which would otherwise wait on it for ever.
        }
        finally
        {
            stream.Dispose();
        }
    }
}
