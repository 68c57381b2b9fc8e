using Portal.Core.Files;
using Portal.Core.Linux;
using Portal.Core.Workflows.Running.Nextflow;

namespace Portal.Core.Workflows.Running.Downloads;

/// <summary>Keeps what a local output's links lead to, since the run deletes its temporary folder, and a resumed run's work lies in another job's.</summary>
internal sealed class LinkedFiles(RunContext run)
{
    private readonly ConfinedFolder _job = new(run.Layout.Job) { IsReadByJob = true };

    // Portal's scratch space may hold a copy of an output that is for admins only.
    private readonly ConfinedFolder _temp = new(run.Layout.Temp, path => path.Split('/')[0] != RunLayout.Scratch)
    {
        IsReadByJob = true,
    };

    /// <summary>Replaces each link into those with a copy, and names the links that lead out.</summary>
    public void KeepIn(DirectoryInfo folder)
    {
        foreach (var entry in folder.GetFileSystemInfos("*", new EnumerationOptions { AttributesToSkip = 0 }))
        {
            if (entry.LinkTarget is { } target)
                Keep(entry.FullName, Path.GetFullPath(target, folder.FullName));
            else if (Directory.Exists(entry.FullName))
                KeepIn(new DirectoryInfo(entry.FullName));
        }
    }

    private void Keep(string link, string target)
    {
        var name = Path.GetRelativePath(run.Layout.Job, link);
        var work = EarlierWork.LayoutOf(run)?.PathOf(RunLayout.Nextflow);
        var (root, source) =
            work is not null && Paths.IsWithin(target, work)
                ? (work, new ConfinedFolder(work) { IsReadByJob = true })
                : (run.Layout.Temp, _temp);
        var within = Path.GetRelativePath(root, target);
        if (source.Find(within) is { } entry)
        {
            var copy = Path.Combine(run.Layout.NewScratchFolder(), "copy");
            Copy(root, source, within, entry, copy);
            File.Delete(link);
            Directory.Move(copy, link);
        }
        else if (_job.Find(name) is null)
        {
            run.Log.Say($"`{name}` is not offered: it is a link to something that is not in the job's folder.");
        }
    }

    private static void Copy(string root, ConfinedFolder source, string from, FolderEntry entry, string to)
    {
        if (!entry.IsFolder)
        {
            File.Copy(Path.Combine(root, from), to);
            return;
        }

        Directory.CreateDirectory(to);
        foreach (var inner in source.List(from) ?? [])
            Copy(root, source, Path.Combine(from, inner.Name), inner, Path.Combine(to, inner.Name));
    }
}
