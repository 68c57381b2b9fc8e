namespace Portal.Components.Submit;

/// <summary>The same words under the same fields, in the submit form and a workflow's.</summary>
internal static class OptionHints
{
    public const string Variables =
        "`NAME=value`, one on each line, taken literally. Whoever can read the job can read them.";

    public const string Secrets = "The job gets each as a variable, and its logs hide the value.";

    public const string Share = "People and teams who may read the job. Your profile sets a default.";
}
