namespace Portal.Core.Execution;

/// <summary>A job may have run, and cannot be accounted for. The message completes "The job was lost: ...".</summary>
internal sealed class LostJobException(string message) : Exception(message);
