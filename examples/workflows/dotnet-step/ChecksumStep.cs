using System.Security.Cryptography;
using Portal.Steps;

namespace Checksums;

/// <summary>Writes a file that <c>sha256sum --check</c> can read.</summary>
public sealed class ChecksumStep : IWorkflowStep
{
    public async Task RunAsync(IStepContext context, CancellationToken cancellationToken)
    {
        var files = Directory.GetFiles(context.Inputs["files"]).Order(StringComparer.Ordinal).ToList();
        await using var sums = File.CreateText($"{context.Outputs["sums"]}.{context.Settings["extension"]}");
        foreach (var (index, file) in files.Index())
        {
            Console.WriteLine($"Reading {Path.GetFileName(file)}");
            await using var content = File.OpenRead(file);
            var hash = await SHA256.HashDataAsync(content, cancellationToken);
            await sums.WriteLineAsync($"{Convert.ToHexStringLower(hash)}  {Path.GetFileName(file)}");
            context.ReportProgress((index + 1.0) / files.Count);
        }

        context.Report($"Files read: {files.Count}");
    }
}
