using System.Net;

namespace Portal.Cli.Client;

/// <summary>Ends a command with a message that names the cause and the remedy.</summary>
internal sealed class CommandException(string message) : Exception(message)
{
    /// <summary>Set when it was the server that refused.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>Whether the server is away or unwell, so that the same request may succeed later.</summary>
    public bool IsOutage { get; init; }
}
