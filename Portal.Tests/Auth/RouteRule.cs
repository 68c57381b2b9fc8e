using Portal.Testing;

namespace Portal.Tests.Auth;

/// <summary>
/// Who calls a route. Each may do all that those before may. The last three before the admin are analysts: the job in
/// the route is shared with the reader by name and with the member's team, and the owner is in that team too.
/// </summary>
internal enum Who
{
    Anonymous,
    Runner,
    Analyst,
    Reader,
    Member,
    Owner,
    Admin,

    /// <summary>Another node of the portal. No user is let in.</summary>
    Node,
}

/// <summary>One line of <c>routes.txt</c>.</summary>
/// <param name="Route">A method and a pattern, such as <c>GET /api/v3/jobs/{id}</c>.</param>
/// <param name="Extra">A query that starts with <c>?</c>, or a JSON body; for a hub method, its arguments.</param>
internal sealed record RouteRule(Who Least, string Route, string Extra = "")
{
    public const string FileName = "Portal.Tests/Auth/routes.txt";

    public static IEnumerable<RouteRule> Load() =>
        File.ReadLines(Checkout.PathOf(FileName))
            .Where(line => line.Length > 0 && line[0] != '#')
            .Select(line => line.Split(' ', 4, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            .Select(parts => new RouteRule(
                Enum.Parse<Who>(parts[0], ignoreCase: true),
                $"{parts[1]} {parts[2]}",
                parts.ElementAtOrDefault(3) ?? ""
            ));

    public string Method => Route.Split(' ')[0];

    public string Pattern => Route.Split(' ')[1];
}
