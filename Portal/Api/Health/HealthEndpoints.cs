using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Api.Health;

internal sealed record HealthBody(string Status);

internal static class HealthEndpoints
{
    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        // Genie 3's path, and Genie 4's.
        foreach (var path in (string[])["/actuator/health", "/admin/health"]) routes.MapGet(path, CheckAsync).AllowAnonymous();
    }

    private static async Task<IResult> CheckAsync(Database database)
    {
        try
        {
            await database.ReadAsync(db => db.Set<Job>().AnyAsync());
            return Results.Json(new HealthBody("UP"));
        }
        catch (Exception error) when (Database.IsFault(error))
        {
            return Results.Json(new HealthBody("DOWN"), statusCode: StatusCodes.Status503ServiceUnavailable);
        }
    }
}
