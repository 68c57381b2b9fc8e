using System.ComponentModel;
using System.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Portal.Api;
using Portal.Api.Jobs;
using Portal.Api.OpenApi;
using Portal.Api.Registry;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Nodes;
using Portal.Core.Registry;
using Portal.Http;

namespace Portal.Components.Routing;

/// <summary>A job request that is still being written, with the names of the files that are not sent yet.</summary>
internal sealed record ForecastRequestBody : JobRequestBody
{
    public string? ScriptName { get; init; }

    [Description("The script, so that its placeholders are checked.")]
    public string? ScriptText { get; init; }

    public IReadOnlyList<string?>? AttachmentNames { get; init; }

    [Description("How many rows a batch has, when only its first are sent.")]
    public int? RowCount { get; init; }

    [Description("A mistake that the client found by itself. It makes a good verdict `INCOMPLETE`.")]
    public string? FormProblem { get; init; }

    /// <summary>Only the script's content is known.</summary>
    internal List<AttachedFile> ListFiles() =>
        [
            .. from name in (AttachmentNames ?? []).Prepend(ScriptName).OfType<string>()
            let text = name == ScriptName ? ScriptText ?? "" : ""
            select new AttachedFile(name, text.Length, () => Task.FromResult(Encoding.UTF8.GetBytes(text))),
        ];
}

/// <param name="Message">The verdict in words. Empty while there are too few tags to route by.</param>
/// <param name="Problems">The mistakes that the server found, by field.</param>
/// <param name="Html">The verdict and the route, as the submit page shows them. Its markup may change.</param>
internal sealed record ForecastBody(
    ForecastVerdict Verdict,
    string Message,
    IReadOnlyList<Problem> Problems,
    string Html
)
{
    [Description("What the chosen command takes as its script, if it says.")]
    public ScriptSettings? Script { get; init; }
}

/// <summary>
/// The submit form's preview. It goes over HTTP, to keep long text off the circuit, and the server draws the route,
/// with the components that the job's page uses.
/// </summary>
internal static class RoutePreviewEndpoints
{
    public static void MapRoutePreview(this IEndpointRouteBuilder routes)
    {
        routes
            .MapPost("/api/portal/route/forecast", AnswerInJsonAsync)
            .WithTags(ApiTags.MoreOnJobs)
            .WithSummary("Check a job request that is still being written")
            .WithDescription("Lists the request's mistakes by field, where `POST /api/portal/route` refuses it.")
            .AcceptsJson<ForecastRequestBody>(JobRequestBody.Example);

        // A released route, which Portal's own pages do not call.
        routes.MapPost("/api/portal/route/preview", AnswerInHtmlAsync).ExcludeFromDescription();
    }

    private static async Task<ForecastBody> AnswerInJsonAsync(
        [AsParameters] Forecaster forecaster,
        IServiceProvider services,
        ILoggerFactory loggers
    )
    {
        var forecast = await forecaster.ForecastAsync();
        await using var renderer = new HtmlRenderer(services, loggers);
        var html = await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var preview = await renderer.RenderComponentAsync<RoutePreview>(
                ParameterView.FromDictionary(ParametersOf(forecast))
            );
            return preview.ToHtmlString();
        });

        var notice = forecast.Notice;
        return new ForecastBody(
            notice?.Verdict ?? ForecastVerdict.Incomplete,
            notice?.Text ?? "",
            forecast.Problems,
            html
        )
        {
            Script = CommandUsage.Of(forecast.Placement?.Command).Script,
        };
    }

    private static async Task<RazorComponentResult<RoutePreview>> AnswerInHtmlAsync(
        [AsParameters] Forecaster forecaster
    ) => new(ParametersOf(await forecaster.ForecastAsync()));

    private static Dictionary<string, object?> ParametersOf(RouteForecast forecast) =>
        new() { [nameof(RoutePreview.Forecast)] = forecast };

    private sealed record Forecaster(
        HttpRequest Request,
        JobPlanner Planner,
        NodeDirectory Nodes,
        JobQueries Jobs,
        [property: Description(JobSubmission.FromDescription), FromQuery(Name = "from")] string? From
    )
    {
        public async Task<RouteForecast> ForecastAsync()
        {
            var body = await Request.ReadJsonAsync<ForecastRequestBody>();
            var caller = Request.HttpContext.User.ToCaller();
            var job = body.ToRequest();
            var earlier = From is null ? null : await Jobs.OpenWithDetailsAsync(caller, From);
            var routed = await RouteForecast.OfAsync(
                caller,
                job,
                Planner,
                Nodes,
                Request.Registry(),
                earlier,
                body.ListFiles()
            );
            var forecast = await routed
                .CheckFileNames("script", body.ScriptName is null ? [] : [body.ScriptName])
                .CheckFileNames("attachments", body.AttachmentNames ?? [])
                .CheckIdAsync(caller, job.Id, Jobs);
            return forecast with { FormProblem = body.FormProblem, RowCount = body.RowCount ?? forecast.RowCount };
        }
    }
}
