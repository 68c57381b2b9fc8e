using Portal.Core.Jobs;

namespace Portal.Core.Workflows.Running;

/// <summary>The paths of a workflow's files in its job's folder. The constants are relative to that folder.</summary>
internal sealed class RunLayout(string job)
{
    public const string Own = $"{JobDirectories.GenieFolder}/workflow";
    public const string Plan = $"{Own}/plan.json";
    public const string Report = $"{Own}/report.json";
    public const string App = $"{Own}/app";
    public const string OtherApps = $"{Own}/apps";
    public const string Nextflow = $"{Own}/nextflow";
    public const string Inputs = "input";

    /// <summary>Portal's own part of <see cref="Temp"/>.</summary>
    public const string Scratch = ".scratch";

    private static readonly string[] ReservedNames =
    [
        JobDirectories.RunScript,
        JobDirectories.Stdout,
        JobDirectories.Stderr,
        JobDirectories.GenieFolder,
        Inputs,
    ];

    private int _scratchFolders;

    public string Job => job;

    /// <summary>Deleted when the run ends.</summary>
    public string Temp => OwnPath("temp");

    public string PathOf(string relative) => Path.Combine(job, relative);

    public string OwnPath(string name) => Path.Combine(job, Own, name);

    public string InputFolder(string id) => Path.Combine(job, Inputs, id);

    public string OutputFolder(string id) => ReservedNames.Contains(id) ? OwnPath($"outputs/{id}") : PathOf(id);

    public string NewScratchFolder() =>
        Directory.CreateDirectory(Path.Combine(Temp, $"{Scratch}/{++_scratchFolders}")).FullName;

    /// <summary>Deletes a file or a folder, if it is there.</summary>
    public static void Delete(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, recursive: true);
        else if (File.Exists(path))
            File.Delete(path);
    }
}
