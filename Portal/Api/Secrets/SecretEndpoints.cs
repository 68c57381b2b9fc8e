using System.ComponentModel;
using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Secrets;
using Portal.Http;

namespace Portal.Api.Secrets;

internal static class SecretEndpoints
{
    public const string Path = "api/portal/secrets";
    public const string RotationPath = "api/portal/secrets-key/rotate";

    public static void MapSecrets(this IEndpointRouteBuilder routes)
    {
        var secrets = routes.MapGroup(Path).WithTags(ApiTags.Secrets);
        secrets
            .MapGet("", async (ClaimsPrincipal user, SecretStore store) =>
                (await store.ListAsync(user.ToCaller())).ConvertAll(SecretBody.From)
            )
            .WithSummary("List secrets, without their values");
        secrets
            .MapPut("{name}", async (string name, HttpContext context, SecretStore store) =>
            {
                var body = await context.Request.ReadJsonAsync<SecretValueBody>();
                return SavedSecretBody.From(
                    await store.SetAsync(context.User.ToCaller(), body.AddressOf(name), body.Value)
                );
            })
            .WithSummary("Set a secret")
            .AcceptsJson<SecretValueBody>("""{"value": "correct horse battery staple"}""");
        secrets.MapDelete("{name}", DeleteAsync).WithSummary("Delete a secret, and learn what needed it");
        routes
            .MapPost(RotationPath, (ClaimsPrincipal user, KeyRotation rotation, bool skipUnreadable = false) =>
                rotation.RotateAsync(user.ToCaller(), skipUnreadable)
            )
            .WithTags(ApiTags.Secrets)
            .WithSummary("Encrypt all secrets with a new key")
            .WithDescription(
                "`skipUnreadable` goes on without the secrets whose key is lost, and leaves them as they are."
            );
    }

    private static async Task<DeletedSecretBody> DeleteAsync(
        string name,
        ClaimsPrincipal principal,
        SecretStore store,
        string? team,
        string? cluster,
        string? command,
        [Description("For an admin: the person whose secret it is.")] string? user,
        [Description("Only say what needs it.")] bool dryRun = false
    )
    {
        var owner = new SecretOwnerBody
        {
            Team = team,
            Cluster = cluster,
            Command = command,
        };
        var address = owner.AddressOf(name, user);
        var caller = principal.ToCaller();
        var needs = await (dryRun ? store.FindNeedsAsync(caller, address) : store.DeleteAsync(caller, address));
        return new DeletedSecretBody(name, !dryRun, needs);
    }
}
