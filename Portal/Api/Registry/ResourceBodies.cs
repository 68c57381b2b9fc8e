using Portal.Core.Registry;

namespace Portal.Api.Registry;

/// <summary>One kind of resource on the wire. The routes are written once, against this.</summary>
internal interface IResourceBody<TSelf, TResource>
    where TResource : Resource
{
    /// <summary>Its path under <c>/api/v3</c>.</summary>
    static abstract string Collection { get; }

    string? Id { get; }

    static abstract TSelf From(TResource resource, HttpRequest request);

    /// <summary>Replaces every field that the wire form has. Links to other resources stay.</summary>
    TResource ApplyTo(TResource resource);
}

internal sealed record ClusterBody : DefinitionBody, IResourceBody<ClusterBody, Cluster>
{
    public static string Collection => "clusters";

    public ClusterStatus? Status { get; init; }

    public static ClusterBody From(Cluster resource, HttpRequest request) => Describe(
        new ClusterBody { Status = resource.Status },
        resource,
        resource.Created,
        resource.Updated,
        Hal.Links(request.Url(Collection, resource.Id), "commands"));

    public Cluster ApplyTo(Cluster resource) => Fill(resource) with { Status = Status ?? ClusterStatus.OutOfService };
}

internal sealed record CommandBody : DefinitionBody, IResourceBody<CommandBody, Command>
{
    public static string Collection => "commands";

    public SoftwareStatus? Status { get; init; }

    public string? Executable { get; init; }

    public long? CheckDelay { get; init; }

    public int? Memory { get; init; }

    public static CommandBody From(Command resource, HttpRequest request) => Describe(
        new CommandBody { Status = resource.Status, Executable = resource.Executable, CheckDelay = resource.CheckDelay, Memory = resource.MemoryMb },
        resource,
        resource.Created,
        resource.Updated,
        Hal.Links(request.Url(Collection, resource.Id), "applications", "clusters"));

    public Command ApplyTo(Command resource) => Fill(resource) with
    {
        Status = Status ?? SoftwareStatus.Inactive,
        Executable = Executable ?? "",
        CheckDelay = CheckDelay ?? Command.DefaultCheckDelay,
        MemoryMb = Memory,
    };
}

internal sealed record ApplicationBody : DefinitionBody, IResourceBody<ApplicationBody, Application>
{
    public static string Collection => "applications";

    public SoftwareStatus? Status { get; init; }

    public string? Type { get; init; }

    public static ApplicationBody From(Application resource, HttpRequest request) => Describe(
        new ApplicationBody { Status = resource.Status, Type = resource.Type },
        resource,
        resource.Created,
        resource.Updated,
        Hal.Links(request.Url(Collection, resource.Id), "commands"));

    public Application ApplyTo(Application resource) => Fill(resource) with { Status = Status ?? SoftwareStatus.Inactive, Type = Type };
}
