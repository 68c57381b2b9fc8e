namespace Portal.Core.Registry;

/// <summary>What makes a resource fit to store, whichever door it came in by.</summary>
internal static class ResourceRules
{
    /// <summary>Returns the resource as it is stored, or refuses it with every mistake named.</summary>
    public static T Accept<T>(T resource)
        where T : Resource
    {
        var tidy = DefinitionRules.Tidy(resource);
        tidy = tidy with { Tags = [.. tidy.OwnTags] };

        var problems = new Problems();
        DefinitionRules.Check(tidy, problems);
        switch (tidy)
        {
            case Command command:
                problems.Required("executable", command.Executable, Limits.Executable);
                problems.Positive("checkDelay", command.CheckDelay);
                problems.Positive("memory", command.MemoryMb);
                break;
            case Application application:
                problems.Optional("type", application.Type, Limits.Name);
                break;
        }

        problems.ThrowIfAny();
        return tidy with { Tags = [.. tidy.Tags, .. tidy.DerivedTags] };
    }
}
