namespace Portal.Core.Registry;

/// <summary>Files and a setup script that a command needs.</summary>
public sealed record Application : Resource
{
    /// <summary>For people to read. Routing does not check it.</summary>
    public SoftwareStatus Status { get; init; } = SoftwareStatus.Inactive;

    public string? Type { get; init; }

    internal override Enum AnyStatus => Status;

    internal override Resource WithStatus(Enum status) => this with { Status = (SoftwareStatus)status };
}
