namespace Portal.Core.Workflows;

/// <summary>
/// A workflow step written in .NET. A manifest names it with <c>assembly</c> and <c>classname</c>. It is created with its
/// parameterless constructor, and runs in the job's own process, with the job's copy of the workflow as its working folder.
/// </summary>
public interface IWorkflowStep
{
    /// <summary>Does the step's work. An exception fails the step, and its message is shown to the user.</summary>
    /// <param name="cancellationToken">Cancelled when the job is killed.</param>
    Task RunAsync(IStepContext context, CancellationToken cancellationToken);
}

/// <summary>What a step is given, and how it reports. Portal implements it, and may add members. What a step writes to the console goes into the job's log.</summary>
public interface IStepContext
{
    /// <summary>The value of each input by its id. For an upload that is a path.</summary>
    IReadOnlyDictionary<string, string> Inputs { get; }

    /// <summary>The path of each output by its id.</summary>
    IReadOnlyDictionary<string, string> Outputs { get; }

    /// <summary>The step's own keys in the manifest, with their variables replaced.</summary>
    IReadOnlyDictionary<string, string> Settings { get; }

    /// <summary>Shows a message under the step, on the job's page. An error message does not fail the step.</summary>
    void Report(string message, MessageKind kind = MessageKind.Ok);

    /// <summary>Moves the step's progress bar.</summary>
    /// <param name="fraction">From 0 to 1.</param>
    void ReportProgress(double fraction);
}

public enum MessageKind
{
    Ok,
    Warning,
    Error,
}

/// <summary>
/// Offers the public static methods of a class to the manifest, as <c>$ClassName.method($argument)</c>. The class must be in an
/// assembly that one of the manifest's steps names. Parameters are strings; the result is a string, a bool, a number or a sequence of those.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class TemplateFunctionsAttribute : Attribute;
