using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Alerts;

/// <summary>Lets the planner ask the feature that sends alerts, which builds on it, whether they could arrive.</summary>
internal interface IAlertTargets
{
    /// <summary>One problem for each rule whose alerts could not be sent now.</summary>
    Task<Problems> CheckAsync(PortalDb db, IReadOnlyList<AlertRule> rules, Identity owner);
}
