namespace Portal.Steps;

/// <summary>How a message is shown under its step.</summary>
public enum MessageKind
{
    Ok,
    Warning,
    Error,
}
