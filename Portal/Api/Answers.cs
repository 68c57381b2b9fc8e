using Microsoft.AspNetCore.Http.HttpResults;

namespace Portal.Api;

internal static class Answers
{
    /// <summary>204, once the change is made.</summary>
    public static async Task<NoContent> DoneAsync(Task change)
    {
        await change;
        return TypedResults.NoContent();
    }
}
