namespace Portal.Core;

internal static class PortalMeter
{
    /// <summary>What is measured on the meter of this name is served as metrics.</summary>
    public const string Name = "Portal";
}
