namespace Portal.Core.Jobs;

/// <summary>What became of a job that used more memory than it asked for.</summary>
internal enum MemoryExcess
{
    Tolerated,
    Stopped,
}
