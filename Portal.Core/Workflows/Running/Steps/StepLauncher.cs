using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running.Hadoop;
using Portal.Core.Workflows.Running.Nextflow;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Running.Steps;

/// <summary>What each kind of step runs.</summary>
internal static class StepLauncher
{
    private const string PigSyntax = "`'\";\\$\n\r";

    public static void Run(StepContext context)
    {
        var step = context.Step;
        var app = context.App;
        var programs = context.Run.Programs;
        IEnumerable<string> Parameters() => Words.Split(step.Parameters).Select(Marks.Plain);
        string File(string key) => app.FilePath(step.Code(key));

        var isLocalStreaming = step.Kind == StepKind.Streaming && context.Run.Hdfs is LocalHdfs;
        var usesHadoop = step.Kind is StepKind.HadoopJar or StepKind.Streaming or StepKind.Pig or StepKind.Spark;
        if (usesHadoop && !isLocalStreaming)
            HiddenNames.WarnOfUploads(context);

        switch (step.Kind)
        {
            case StepKind.Command:
                CommandStep.Run(context);
                break;
            case StepKind.HadoopJar:
                // A program named yarn may also be JavaScript's package manager, so only the one beside hadoop counts.
                var hadoop = programs.Require("hadoop");
                var yarn = Path.Combine(Path.GetDirectoryName(hadoop)!, "yarn");
                context.Execute([Path.Exists(yarn) ? yarn : hadoop, "jar", File("jar"), .. Parameters()]);
                break;
            case StepKind.Streaming when isLocalStreaming:
                new LocalStreaming(context).Run();
                break;
            case StepKind.Streaming:
                context.Execute(ClusterStreaming.Command(step, programs));
                break;
            case StepKind.Pig:
                RejectPigSyntax(step.Parameters);
                context.Execute([programs.Require("pig"), "-f", File("pig"), .. Parameters()]);
                break;
            case StepKind.Spark:
                string[] mainClass =
                    step.Map.Has("mainClass") || step.Map.Has("main_class")
                        ? ["--class", step.Code("main_class", "mainClass")]
                        : [];
                context.Execute([
                    programs.Require("spark-submit"),
                    .. mainClass,
                    "--master",
                    "yarn",
                    File("spark"),
                    .. Parameters(),
                ]);
                break;
            case StepKind.Java:
                context.Execute([
                    programs.Require("java"),
                    "-jar",
                    File("jar"),
                    .. Words.Split(HdfsStaging.Stage(context, step.Parameters)).Select(Marks.Plain),
                ]);
                break;
            case StepKind.Docker:
                var inside = HdfsStaging.Stage(context, step.Map.Text("cmd") ?? step.Map.Text("exec") ?? "");
                Docker.Run(context, CommandWords.Of(inside, startsWithProgram: false));
                break;
            case StepKind.RMarkdown:
                RMarkdownStep.Run(context);
                break;
            case StepKind.Nextflow:
                NextflowStep.Run(context);
                break;
            case StepKind.Template:
                TemplateStep.Run(context);
                break;
            case StepKind.DotNet:
                DotNetStep.Run(context);
                break;
            default:
                throw new WorkflowException(step.WhyUnsupported!);
        }
    }

    // Pig pastes a parameter into its script as text, and runs one that is in backticks as a command.
    private static void RejectPigSyntax(string parameters)
    {
        var risky = Marks.In(parameters).FirstOrDefault(value => value.Submitted && value.Text.Any(PigSyntax.Contains));
        if (risky is not null)
        {
            throw new WorkflowException(
                $"Pig would read \"{RunReportWriter.Shorten(risky.Text)}\" as code. "
                    + "Submit it without quotes, backticks, semicolons, backslashes, dollar signs or line breaks."
            );
        }
    }
}
