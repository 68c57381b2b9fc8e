namespace Portal.Core.Sequencing;

/// <summary>A fault in Portal that one job or batch would cause in every step, and so hold up all others.</summary>
internal sealed class StuckJobException(long series, Exception cause)
    : Exception($"Job number {series} cannot be moved on.", cause)
{
    public long Series => series;
}
