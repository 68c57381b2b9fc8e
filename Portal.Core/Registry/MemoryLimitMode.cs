namespace Portal.Core.Registry;

/// <summary>What happens to a job that uses more memory than it asked for.</summary>
internal enum MemoryLimitMode
{
    /// <summary>It goes on, and its page says so.</summary>
    Warn,

    /// <summary>It is stopped, and fails.</summary>
    Enforce,
}
