using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;
using Portal.Core;
using Portal.Core.Differences;
using Portal.Core.Persistence;

namespace Portal.Http;

/// <summary>The body of every error. It has the fields of both Genie 3 and Genie 4.</summary>
internal sealed record ErrorBody(
    DateTimeOffset Timestamp,
    int Status,
    int ErrorCode,
    string Error,
    string Message,
    string Path
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    [Description("The fields at fault, where the refusal is about fields.")]
    public IReadOnlyList<Problem>? Problems { get; init; }
}

/// <summary>Turns refusals and faults into JSON errors, and never shows a stack trace.</summary>
internal static partial class ApiErrors
{
    public static void UseApiErrors(this IApplicationBuilder app) => app.Use(HandleErrorsAsync);

    public static Task WriteErrorAsync(
        this HttpContext context,
        int status,
        string message,
        IReadOnlyList<Problem>? problems = null
    )
    {
        context.Response.StatusCode = status;
        if (status == StatusCodes.Status503ServiceUnavailable)
            context.Response.Headers.RetryAfter = "30";

        var now = context.RequestServices.GetRequiredService<TimeProvider>().GetUtcNow();
        return context.Response.WriteAsJsonAsync(
            new ErrorBody(
                now,
                status,
                status,
                ReasonPhrases.GetReasonPhrase(status),
                message,
                context.Request.PathBase + context.Request.Path
            )
            {
                Problems = problems is [_, ..] ? problems : null,
            }
        );
    }

    public static (int Status, string Message) Describe(Exception error) =>
        error switch
        {
            PortalException refused => (StatusOf(refused.Kind), refused.Message),
            BadHttpRequestException bad => (bad.StatusCode, Reword(bad.Message)),
            _ when StorageFaults.Explain(error) is { } fault => (StatusCodes.Status503ServiceUnavailable, fault),
            _ => (
                StatusCodes.Status500InternalServerError,
                "Portal met an internal error. An admin can find it in the server's log."
            ),
        };

    private static async Task HandleErrorsAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            var foundNoRoute = context.Response is { HasStarted: false, StatusCode: 404 or 405 or 415 };
            if (foundNoRoute && context.Request.IsFromProgram())
            {
                await context.WriteErrorAsync(
                    context.Response.StatusCode,
                    $"Portal has no route for this {context.Request.Method} request. "
                        + "Check its method, path and content type."
                );
            }
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, message) = Describe(error);
            if (status >= 500 && error is not PortalException)
                LogFault(context.RequestServices.GetRequiredService<ILogger<ErrorBody>>(), error, context.Request.Path);

            context.Response.Clear();
            await context.WriteErrorAsync(status, message, (error as PortalException)?.Problems);
        }
    }

    /// <summary>The framework names a missing or unreadable parameter by its declaration in C#.</summary>
    private static string Reword(string message)
    {
        var match = UnboundParameter().Match(message);
        if (!match.Success)
            return message;

        var name = JsonNamingPolicy.CamelCase.ConvertName(match.Groups["name"].Value);
        var expected = match.Groups["type"].Value switch
        {
            "bool" => "`true` or `false`",
            "char" => "one character",
            "DateTimeOffset" => "a time such as `2026-03-29T01:30:00Z`",
            "int" or "long" => "a whole number",
            _ => "it once",
        };
        return $"`{name}` is missing or unreadable: give {expected}.";
    }

    private static int StatusOf(Refusal refusal) =>
        refusal switch
        {
            Refusal.Malformed => StatusCodes.Status400BadRequest,
            Refusal.Forbidden => StatusCodes.Status403Forbidden,
            Refusal.NotFound => StatusCodes.Status404NotFound,
            Refusal.Conflict => StatusCodes.Status409Conflict,
            Refusal.TooLarge => StatusCodes.Status413PayloadTooLarge,
            Refusal.TooMany => StatusCodes.Status429TooManyRequests,
            Refusal.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status412PreconditionFailed,
        };

    [GeneratedRegex(@"^(?:Failed to bind|Required) parameter ""(?:Nullable<)?(?<type>\w+)>? (?<name>\w+)""")]
    private static partial Regex UnboundParameter();

    [LoggerMessage(LogLevel.Error, "The request for {Path} failed")]
    private static partial void LogFault(ILogger logger, Exception error, PathString path);
}
