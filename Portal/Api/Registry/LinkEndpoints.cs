using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Registry;

namespace Portal.Api.Registry;

/// <summary>The routes of an ordered list of links: a cluster's commands, or a command's applications.</summary>
internal sealed class LinkEndpoints<TOwner, TBody, TLinked>(Func<TOwner, IReadOnlyList<string>> read, Func<TOwner, IReadOnlyList<string>, TOwner> write)
    where TOwner : Resource
    where TBody : IResourceBody<TBody, TLinked>
    where TLinked : Resource
{
    public void Map(RouteGroupBuilder owners)
    {
        var list = owners.MapGroup($"{{id}}/{TBody.Collection}");
        list.MapGet("", (string id, HttpRequest request, RegistryStore store) =>
        {
            var registry = store.Current;
            return Hal.Ok(read(registry.Get<TOwner>(id)).Select(linked => TBody.From(registry.Get<TLinked>(linked), request)));
        });
        list.MapPost("", async (string id, HttpContext context) =>
        {
            var added = await ReadIdsAsync(context);
            return await EditAsync(context, id, (_, ids) => added.Length > 0 ? [.. ids, .. added] : throw new PortalException(Refusal.Invalid, "The list is empty: name at least one id to link."));
        });
        list.MapPut("", async (string id, HttpContext context) =>
        {
            var replacement = await ReadIdsAsync(context);
            return await EditAsync(context, id, (_, _) => replacement);
        });
        list.MapDelete("", (string id, HttpContext context) => EditAsync(context, id, (_, _) => []));
        list.MapDelete("{linkedId}", (string id, string linkedId, HttpContext context) =>
            EditAsync(context, id, (registry, ids) => [.. ids.Except([registry.Get<TLinked>(linkedId).Id])]));
    }

    private static async Task<string[]> ReadIdsAsync(HttpContext context) =>
        [.. (await context.Request.ReadOptionalJsonAsync<string?[]>() ?? []).Select(id => id ?? "")];

    private async Task<NoContent> EditAsync(HttpContext context, string id, Func<RegistrySnapshot, IReadOnlyList<string>, IReadOnlyList<string>> edit)
    {
        await context.RequestServices.GetRequiredService<RegistryStore>().EditAsync(
            context.User.ToCaller(),
            registry => registry.Change<TOwner>(id, owner => write(owner, edit(registry, read(owner)))));
        return TypedResults.NoContent();
    }
}
