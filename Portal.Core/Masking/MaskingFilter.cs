using System.ComponentModel;
using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Portal.Core.Linux;

namespace Portal.Core.Masking;

/// <summary>
/// The program <c>portal mask-output GRACE_SECONDS COMMAND...</c>. It runs a command with its secrets, and puts a
/// masking pipe in front of each of its logs. It is one of the job's processes, and needs no server.
/// </summary>
internal static class MaskingFilter
{
    /// <summary>Run scripts on disk name it, so it must not be renamed.</summary>
    public const string CommandName = "mask-output";

    // The files that the filter is started with, besides its own stdout. The command gets a pipe under each number.
    // They are high, since setup files use the low ones.
    public const int Stdout = 101;
    public const int Stderr = 102;
    public const int EnvironmentLog = 103;
    public const int SavedVariables = 104;

    /// <summary>Set for the filter alone, so that a killed one leaves no debugger's socket in /tmp.</summary>
    public const string DiagnosticsVariable = "DOTNET_EnableDiagnostics";

    /// <summary>EX_IOERR.</summary>
    private const int OutputLostExitCode = 74;

    private const int TerminatedExitCode = 128 + Libc.Terminate;

    /// <summary>How long a process that the command leaves behind, such as a <c>tee</c>, may keep writing.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(250);

    /// <summary>Whether a process is the filter around a run script. Most others have one thread, and cost no read.</summary>
    public static bool Is(ProcessStatus process) =>
        process.ThreadCount > 1
        && process.ReadArguments() is [_, CommandName, _, "bash", _] or [_, _, CommandName, _, "bash", _];

    /// <returns>The command's exit code, unless it succeeded and its output could not be written.</returns>
    public static int Run(string graceSeconds, IReadOnlyList<string> command)
    {
        // A kill signals the filter too. It goes on, to write what the job prints while it cleans up.
        using var stopping = new CancellationTokenSource();
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnSignal);

        var environment = ProcessEnvironment.Read();
        environment.Remove(DiagnosticsVariable);

        using var stop = Libc.Own(Libc.EventDescriptor(0, Libc.CloseOnExec)) ?? throw new Win32Exception();
        var pipes = OpenPipes(SecretVariables.Unpack(environment), stop);
        if (stopping.IsCancellationRequested)
            return TerminatedExitCode;

        var exitCode = Descriptors.WaitForExit(Start(command, environment, pipes));
        var copying = Task.WhenAll(pipes.Values.Select(pipe => pipe.Copying));
        if (!copying.Wait(Linger) && stopping.IsCancellationRequested)
            copying.Wait(TimeSpan.FromSeconds(int.Parse(graceSeconds, CultureInfo.InvariantCulture)));

        _ = Libc.WriteEvent(stop, 1);
        var cause = copying.Result.FirstOrDefault(failure => failure is not null);
        if (pipes.Any(pipe => pipe.Key is Stdout or Stderr && pipe.Value.WasCutOff))
            Report("The command left processes behind. What they print from now on is not kept: `wait` for them.");
        if (cause is null)
            return exitCode;

        Report($"Some of the job's output could not be written: {cause}.");
        return exitCode == 0 ? OutputLostExitCode : exitCode;

        void OnSignal(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopping.Cancel();
        }
    }

    private static Dictionary<int, MaskedPipe> OpenPipes(Dictionary<string, string> secrets, SafeFileHandle stop)
    {
        var patterns = new SecretPatterns(secrets.Values);
        int[] files = [1, Stdout, Stderr, EnvironmentLog, SavedVariables];
        return files
            .Where(Descriptors.IsOpen)
            .ToDictionary(file => file, file => new MaskedPipe(file, TransformFor(file), stop));

        OutputTransform TransformFor(int file) =>
            file == SavedVariables ? new VariableScript(secrets, patterns).Process : new SecretMasker(patterns).Process;
    }

    private static int Start(
        IReadOnlyList<string> command,
        Dictionary<string, string> environment,
        Dictionary<int, MaskedPipe> pipes
    )
    {
        var descriptors = pipes.ToDictionary(pipe => pipe.Key, pipe => pipe.Value.WriteEnd);
        descriptors[2] = descriptors[1];
        var id = DetachedProcess.StartAttached(command, environment, descriptors);

        // A pipe ends only when no process holds its write end.
        foreach (var writeEnd in descriptors.Values)
            writeEnd.Dispose();

        return id;
    }

    private static void Report(string message)
    {
        try
        {
            Console.Error.WriteLine(message);
        }
        catch (IOException)
        {
            // The disk is full. If output was lost to that, the exit code says so.
        }
    }
}
