using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;
using Portal.Core.Teams;
using Portal.Http;
using Portal.Testing;
using Portal.Tests.SavedJobs;
using Portal.Tests.Sequencing;
using Portal.Tests.Support;

namespace Portal.Tests.Auth;

/// <summary>
/// Calls everything that the server offers as each kind of caller, and compares who gets in with <c>routes.txt</c>.
/// </summary>
public sealed partial class RightsMatrixTests : IAsyncLifetime
{
    private const string JobId = "the-job";
    private const string BatchId = "the-batch";
    private const string SavedId = "the-saved-job";

    private readonly Dictionary<Who, string?> _tokens = new() { [Who.Anonymous] = null };
    private HostedPortal _portal = null!;

    public async ValueTask InitializeAsync() => _portal = await HostedPortal.StartAsync();

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public void Every_route_has_a_rule_and_every_rule_a_route()
    {
        var routes = ServerRoutes.Of(_portal).ToList();
        var ruled = RouteRule.Load().Select(rule => rule.Route).ToList();

        List<string> advice =
        [
            .. routes
                .Except(ruled)
                .Select(route =>
                    "Add this line, with the least caller who may use the route "
                    + $"(anonymous, runner, analyst, reader, member, owner or admin):\nadmin     {route}"
                ),
            .. ruled.Except(routes).Select(route => $"Remove the line for {route}: the server has no such route."),
        ];

        Assert.True(advice.Count == 0, $"In {RouteRule.FileName}:\n{string.Join('\n', advice)}");
    }

    [Fact]
    public async Task Single_sign_on_adds_no_route_but_its_own_two()
    {
        // The provider is first called when somebody signs in, so it need not exist.
        await using var withProvider = await HostedPortal.StartAsync(
            "--Portal:Auth:Oidc:Authority=https://provider.invalid",
            "--Portal:Auth:Oidc:ClientId=portal"
        );

        Assert.Equal(
            ["GET /signin/sso", "POST /signout/sso"],
            ServerRoutes.Of(withProvider).Except(ServerRoutes.Of(_portal))
        );
    }

    [Fact]
    public async Task Every_route_and_hub_method_lets_in_exactly_those_whom_its_rule_names()
    {
        foreach (
            var (who, role) in ((Who, Role)[])
                [
                    (Who.Runner, Role.Runner),
                    (Who.Analyst, Role.Analyst),
                    (Who.Reader, Role.Analyst),
                    (Who.Member, Role.Analyst),
                    (Who.Owner, Role.Analyst),
                    (Who.Admin, Role.Admin),
                ]
        )
        {
            _tokens[who] = (await _portal.TokenAsync($"the-{who}", role)).Secret;
        }

        string[] members = [$"the-{Who.Member}", $"the-{Who.Owner}"];
        await _portal.Get<TeamStore>().SaveAsync(TestPortal.Admin, new TeamDefinition("the-team", members, []));
        var request = TestPortal.Bash("echo text").SharedWith($"user:the-{Who.Reader}", "team:the-team") with
        {
            Id = JobId,
            User = $"the-{Who.Owner}",
        };
        await _portal
            .Get<JobSubmitter>()
            .SubmitAsync(Submission.Of(TestPortal.Admin, request, JobSource.Api), request, null);
        var batch = request.Each(1) with { Id = BatchId };
        await _portal
            .Get<JobSubmitter>()
            .SubmitAsync(Submission.Of(TestPortal.Admin, batch, JobSource.Api), batch, null);
        var saved = TestSavedJobs
            .Script("true")
            .Letting($"user:the-{Who.Reader}", SavedShare.View)
            .Letting("team:the-team", SavedShare.View)
            .Letting("team:the-team", SavedShare.Run);
        var owner = await _portal.Get<Accounts>().GetOrAddByNameAsync($"the-{Who.Owner}");
        await _portal
            .Get<SavedJobStore>()
            .SaveAsync(owner.As(Role.Analyst)!, SavedId, new SavedJobDraft(saved).WithFile("0", []));

        // So that it cannot be deleted, and is still there for the next caller.
        await _portal
            .Get<SavedJobStore>()
            .SaveAsync(TestPortal.Admin, null, new SavedJobDraft(TestSavedJobs.Script("true").Following(SavedId)));
        await _portal.JobsEndedAsync();

        // Deleting comes last, since it takes away what other routes need.
        List<string> faults = [];
        foreach (
            var rule in RouteRule
                .Load()
                .Concat(ServerRoutes.PageRules(_portal))
                .OrderBy(rule => rule.Method == "DELETE")
        )
        {
            faults.AddRange(await FaultsOfAsync(rule));
        }

        Assert.True(
            faults.Count == 0,
            $"Mend the route, or its line in {RouteRule.FileName}:\n{string.Join('\n', faults)}"
        );
    }

    private async Task<List<string>> FaultsOfAsync(RouteRule rule)
    {
        Dictionary<Who, HttpStatusCode> answers = [];
        foreach (var who in _tokens.Keys)
        {
            answers[who] =
                rule.Method == ServerRoutes.HubMethod ? await InvokeAsync(rule, who) : await SendAsync(rule, who);
        }

        // "Not found" hides a job from a runner. Unless it says so, it counts as a refusal only where an admin does
        // find something.
        var hides = answers[Who.Admin] != HttpStatusCode.NotFound;
        bool IsRefusal(Who who, HttpStatusCode status) =>
            who == Who.Anonymous
                ? status is HttpStatusCode.Unauthorized
                : status is HttpStatusCode.Forbidden || (status is HttpStatusCode.NotFound && hides);
        return
        [
            .. from answer in answers
            let allowed = answer.Key >= rule.Least
            where
                IsRefusal(answer.Key, answer.Value) == allowed
                || (allowed && answer.Value is HttpStatusCode.Unauthorized or >= HttpStatusCode.InternalServerError)
            let expected = allowed ? "let in" : "refuse"
            select $"{rule.Route} should {expected} {answer.Key}, and answered {(int)answer.Value}.",
        ];
    }

    private async Task<HttpStatusCode> SendAsync(RouteRule rule, Who who)
    {
        var path = Parameter()
            .Replace(
                rule.Pattern.Replace("/jobs/{id}", $"/jobs/{JobId}", StringComparison.OrdinalIgnoreCase)
                    .Replace("/batches/{id}", $"/batches/{BatchId}", StringComparison.OrdinalIgnoreCase)
                    .Replace("/saved-jobs/{id}", $"/saved-jobs/{SavedId}", StringComparison.OrdinalIgnoreCase),
                parameter => parameter.Value == "{**path}" ? "stdout" : "0"
            );
        var (query, body) = rule.Extra.StartsWith('?') ? (rule.Extra, "") : ("", rule.Extra);
        using var client = _portal.Client(_tokens[who]);
        using var request = new HttpRequestMessage(
            new HttpMethod(rule.Method == ServerRoutes.AnyMethod ? "POST" : rule.Method),
            path + query
        );
        if (body.Length > 0)
            request.Content = new StringContent(body, Encoding.UTF8, "application/json");

        using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);

        // A person is sent to sign in. A program never is, and can read why it was refused.
        var forPrograms = new DefaultHttpContext { Request = { Path = path } }.Request.IsFromProgram();
        if (
            !forPrograms
            && response.Headers.Location?.OriginalString.Contains("/signin?returnUrl=", StringComparison.Ordinal)
                == true
        )
        {
            return HttpStatusCode.Unauthorized;
        }

        if (response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
            Assert.Equal("application/json", response.Content.Headers.ContentType?.MediaType);

        var hidden =
            response.StatusCode == HttpStatusCode.NotFound
            && Hidden().IsMatch(await response.Content.ReadAsStringAsync());
        return hidden ? HttpStatusCode.Forbidden : response.StatusCode;
    }

    /// <summary>Opens a stream, and gives the outcome as the status that a route would answer with.</summary>
    private async Task<HttpStatusCode> InvokeAsync(RouteRule rule, Who who)
    {
        var path = rule.Pattern.Split(':')[0];
        var method = rule.Pattern.Split(':')[1];
        await using var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(_portal.Url, path), http => http.AccessTokenProvider = () => Task.FromResult(_tokens[who]))
            .Build();
        using var timeout = new CancellationTokenSource(Eventually.Timeout);
        try
        {
            await hub.StartAsync(timeout.Token);
            await hub.StreamAsyncCore<JsonElement>(
                    method,
                    JsonSerializer.Deserialize<object?[]>(rule.Extra)!,
                    timeout.Token
                )
                .FirstOrDefaultAsync(timeout.Token);
            return HttpStatusCode.OK;
        }
        catch (HttpRequestException refused) when (refused.StatusCode is { } status)
        {
            return status;
        }
        catch (HubException refused)
        {
            return Hidden().IsMatch(refused.Message) || refused.Message.Contains("Only ", StringComparison.Ordinal)
                ? HttpStatusCode.Forbidden
                : HttpStatusCode.InternalServerError;
        }
    }

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Parameter();

    [GeneratedRegex("There is no (job with the id|saved job) `the-")]
    private static partial Regex Hidden();
}
