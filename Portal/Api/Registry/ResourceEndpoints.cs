using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Registry;

namespace Portal.Api.Registry;

/// <summary>The routes that clusters, commands and applications all have.</summary>
internal static class ResourceEndpoints<TBody, TResource>
    where TBody : class, IResourceBody<TBody, TResource>
    where TResource : Resource, new()
{
    public static RouteGroupBuilder Map(IEndpointRouteBuilder genie)
    {
        var collection = genie.MapGroup(TBody.Collection);
        collection.MapPost("", CreateAsync);
        collection.MapGet("{id}", (string id, HttpRequest request, RegistryStore store) => Hal.Ok(TBody.From(store.Current.Get<TResource>(id), request)));
        collection.MapPut("{id}", ReplaceAsync);
        collection.MapDelete("{id}", DeleteAsync);
        return collection;
    }

    private static async Task<Created> CreateAsync(HttpRequest request, ClaimsPrincipal user, RegistryStore store)
    {
        var resource = DefinitionRules.Tidy((await request.ReadJsonAsync<TBody>()).ApplyTo(new TResource()));
        await store.EditAsync(user.ToCaller(), registry => registry.Add(resource));
        return TypedResults.Created(request.Url(TBody.Collection, resource.Id));
    }

    private static async Task<NoContent> ReplaceAsync(string id, HttpRequest request, ClaimsPrincipal user, RegistryStore store)
    {
        var body = await request.ReadJsonAsync<TBody>();
        await store.EditAsync(user.ToCaller(), registry => registry.Change<TResource>(id, resource => body.Id is null || body.Id == id
            ? body.ApplyTo(resource)
            : throw new PortalException(Refusal.Malformed, $"An id never changes: make the body's `id` `{id}`, or leave it out.")));
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> DeleteAsync(string id, ClaimsPrincipal user, RegistryStore store)
    {
        await store.EditAsync(user.ToCaller(), registry => registry.Remove<TResource>(id));
        return TypedResults.NoContent();
    }
}
