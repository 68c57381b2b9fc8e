namespace Portal.Core.Access;

/// <summary>
/// Who a person or a team is. Unlike a <see cref="Caller"/> it has no role, so it can never authorise anything.
/// </summary>
/// <param name="Key">The stable id that rights are attached to. Unlike the name, it never changes.</param>
internal sealed record Identity(string Key, string Name)
{
    public static Identity Of(Caller caller) => new(caller.Key, caller.Name);

    /// <summary>Somebody whom Portal knows by name alone, such as the user for whom an admin submits a job.</summary>
    public static Identity Named(string name) => Of(Caller.Named(name, Role.Runner));
}
