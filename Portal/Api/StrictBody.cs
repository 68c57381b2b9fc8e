using System.Text.Json;
using System.Text.Json.Serialization;
using Portal.Core;

namespace Portal.Api;

/// <summary>A body in which ignoring a mistyped field would do harm, as by emptying a team.</summary>
internal abstract record StrictBody
{
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? UnknownFields { get; set; }

    /// <param name="known">The fields that it has, in words.</param>
    /// <param name="ignored">Fields of an answer, which a client may send back.</param>
    protected void RejectUnknownFields(string known, params string[] ignored)
    {
        if (UnknownFields?.Keys.Except(ignored).FirstOrDefault() is { } name)
        {
            throw new PortalException(
                Refusal.Malformed,
                $"There is no field {Wording.Quote(name)}: the fields are {known}."
            );
        }
    }

    /// <summary>Names the fields as the type has them.</summary>
    protected void RejectUnknownFields(IEnumerable<string>? ignored = null)
    {
        if (UnknownFields is not null)
            RejectUnknownFields(Wording.Values(FieldsOf(GetType())), [.. ignored ?? []]);
    }

    protected static IEnumerable<string> FieldsOf(Type body) =>
        GenieJson
            .Options.GetTypeInfo(body)
            .Properties.Where(field => !field.IsExtensionData)
            .Select(field => field.Name);
}
