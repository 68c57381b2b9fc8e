using Portal.Core;

namespace Portal.Api.Jobs;

/// <summary>Words the warnings for a request's fields that Portal does not know. Genie ignores them, so they refuse nothing.</summary>
internal static class UnknownFields
{
    private const int MaxWarnings = 10;

    /// <summary>A name with more than this share of other letters is no likely typo.</summary>
    private const double MaxDistance = 0.6;

    /// <param name="path">Where the object lies, with a final dot.</param>
    public static IEnumerable<string> In<T>(IEnumerable<string> names, string path) =>
        Warn(
            names.Except(FieldsOf<T>(), StringComparer.OrdinalIgnoreCase),
            path,
            FieldsOf<T>().Select(name => path + name),
            "was ignored"
        );

    public static IEnumerable<string> InRequest(IEnumerable<string> unknown) =>
        Warn(unknown, "", [.. FieldsOf<JobRequestBody>(), .. Options], "was ignored");

    public static IEnumerable<string> InOptions(IEnumerable<string> unknown) =>
        Warn(unknown, $"{RequestMetadata.Field}.", Options, "was only kept as metadata");

    private static IEnumerable<string> Options => RequestMetadata.Keys.Select(key => $"{RequestMetadata.Field}.{key}");

    private static IEnumerable<string> FieldsOf<T>() =>
        GenieJson
            .Options.GetTypeInfo(typeof(T))
            .Properties.Where(field => !field.IsExtensionData && field.Set is not null)
            .Select(field => field.Name);

    private static IEnumerable<string> Warn(
        IEnumerable<string> unknown,
        string path,
        IEnumerable<string> known,
        string fate
    ) =>
        unknown
            .Take(MaxWarnings)
            .Select(name =>
            {
                var nearest = known.MinBy(field => DistanceTo(field, name))!;
                var hint = DistanceTo(nearest, name) <= MaxDistance ? $" Did you mean `{nearest}`?" : "";
                return $"Portal knows no field {Wording.Quote(path + name)}, so it {fate}.{hint}";
            });

    private static double DistanceTo(string field, string name) => Spelling.Distance(name, field.Split('.')[^1]);
}
