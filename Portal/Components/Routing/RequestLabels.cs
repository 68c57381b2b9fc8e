using Portal.Core;
using Portal.Core.Jobs.Alerts;

namespace Portal.Components.Routing;

/// <summary>What the pages call the fields of a job request. Core's messages name them as the API does.</summary>
internal static class RequestLabels
{
    public static string Of(string field) =>
        field switch
        {
            "after" => "After success of",
            "afterAny" => "After end of",
            "alerts" => "Alert to",
            "alertOn" => "Alert when",
            "alertSlow" => "Or runs over",
            "batch" => "Run it",
            "parallel" => "Jobs at once",
            "retry" => "Attempts",
            "retryOn" => "Retry after",
            "retryDelay" => "Delay",
            "retryMaxDelay" => "Longest delay",
            "retryExitCodes" => "Only exit codes",
            "rowList" => "Values",
            "rowName" => "Each as",
            "rowRange" => "Range",
            "rowTable" => "File with the rows",
            "clusterCriterias" => "Cluster tags",
            "commandCriteria" => "Command tags",
            "commandArgs" => "Arguments",
            "cpu" => "CPUs",
            "email" => "E-mail",
            "env" => "Variables",
            "share" => "Share with",
            "group" => "System group",
            "groupingInstance" => "Grouping instance",
            "setupFile" => "Setup file",
            "tags" => "Job tags",
            _ => char.ToUpperInvariant(field[0]) + field[1..],
        };

    public static Problem Reword(Problem problem) =>
        problem with
        {
            // The form has one field for all of its alerts.
            Field = problem.Field.StartsWith(AlertRule.Field, StringComparison.Ordinal)
                ? AlertRule.Field
                : problem.Field,
            Message = problem.Message.Replace($"`{problem.Field}`", $"“{Of(problem.Field)}”", StringComparison.Ordinal),
        };
}
