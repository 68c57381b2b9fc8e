using System.Runtime.InteropServices;

namespace Portal.Core;

/// <summary>Portal's own program, which a job starts to run a workflow's steps or to mask its output.</summary>
internal static class PortalProgram
{
    /// <summary>Names the program in a job's environment, so that the registered command holds no path.</summary>
    public const string Variable = "PORTAL_PROGRAM";

    /// <summary>Gives a plain job <see cref="Variable"/>, which a workflow's run always has.</summary>
    public const string Tag = "portal:program";

    /// <summary>With no dotnet executable above the runtime's folder, Portal is self-contained and starts directly.</summary>
    public static IReadOnlyList<string> Words { get; } =
        Path.GetFullPath("../../../dotnet", RuntimeEnvironment.GetRuntimeDirectory()) is var dotnet
        && File.Exists(dotnet)
            ? [dotnet, Path.Combine(AppContext.BaseDirectory, "Portal.dll")]
            : [Environment.ProcessPath!];
}
