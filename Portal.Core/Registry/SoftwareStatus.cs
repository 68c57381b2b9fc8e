namespace Portal.Core.Registry;

/// <summary>The status of a command or an application.</summary>
public enum SoftwareStatus
{
    Active,
    Deprecated,
    Inactive,
}
