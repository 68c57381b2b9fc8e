using System.Runtime.InteropServices;
using Portal.Core.Linux;
using Portal.Core.Masking;

namespace Portal.Core.Workflows.Running;

/// <summary>The step runner as a process. It needs no server, database or data folder: only the job's folder.</summary>
internal static partial class RunnerProgram
{
    private const int BrokenPipe = 13;

    public static int Run(string jobFolder)
    {
        if (!File.Exists(Path.Combine(jobFolder, RunLayout.Plan)))
        {
            Console.Error.WriteLine(
                "No workflow is staged in this folder. "
                    + "Start one from the Workflows page, or through /api/portal/workflows."
            );
            return 2;
        }

        using var stop = new CancellationTokenSource();
        void OnStop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }

        // The runtime ignores SIGPIPE, which steps would inherit, and which breaks "yes | head". A handled signal is
        // not inherited.
        SetHandler(BrokenPipe, 0);
        using var pipe = PosixSignalRegistration.Create((PosixSignal)BrokenPipe, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnStop);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnStop);

        var environment = ProcessEnvironment.Read();
        var log = new RunLog(Console.OpenStandardOutput()) { Secrets = SecretVariables.PatternsIn(environment) };
        var stderr = Console.Error;
        Console.SetOut(log.AsWriter());
        Console.SetError(log.AsWriter());
        if (WorkflowRunner.Run(jobFolder, environment, log, stop.Token) is not { } failure)
            return 0;

        stderr.WriteLine(failure);
        return 1;
    }

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetHandler(int signal, nint handler);
}
