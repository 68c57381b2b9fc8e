namespace Portal.Core;

/// <summary>Why the server cannot start, in words for the person who started it.</summary>
internal sealed class StartupException(string message, Exception? cause = null) : Exception(message, cause);
