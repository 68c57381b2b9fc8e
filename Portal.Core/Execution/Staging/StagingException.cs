namespace Portal.Core.Execution.Staging;

/// <summary>Why a job's folder could not be made ready. The message becomes the job's.</summary>
internal sealed class StagingException(string message, Exception? cause = null) : Exception(message, cause);
