using System.IO.Pipelines;

namespace Portal.Core.Archives;

internal sealed class EmptyContent(DateTimeOffset modified) : FileContent(0, modified)
{
    public override Task<bool> CopyToAsync(PipeWriter target, long from, long end, CancellationToken cancellation) =>
        Task.FromResult(true);

    public override void Dispose() { }
}
