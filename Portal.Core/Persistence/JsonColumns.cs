using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Portal.Core.Persistence;

internal static class JsonColumns
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter() },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>What <see cref="AsJson"/> stores, for a statement that bypasses the model.</summary>
    public static string Serialize<T>(T value) => JsonSerializer.Serialize(value, Format);

    /// <summary>
    /// Stores an immutable value that no query looks into as one JSON text. The names of its properties become
    /// part of the stored format: add to them, but never rename one.
    /// </summary>
    public static PropertyBuilder<T> AsJson<T>(this PropertyBuilder<T> property) =>
        property.HasConversion(
            value => JsonSerializer.Serialize(value, Format),
            json => JsonSerializer.Deserialize<T>(json, Format)!,
            new ValueComparer<T>((left, right) => ReferenceEquals(left, right), value => 0, value => value)
        );
}
