namespace Portal.Core.Files;

/// <summary>Why a file could not be fetched, in words for the user who named it.</summary>
internal sealed class FetchException(string message, Exception? cause = null) : Exception(message, cause);
