using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.Extensions;

namespace Portal.Api;

/// <summary>Which page a query asks for.</summary>
internal sealed record PageRequest(int Number, int Size)
{
    private const int MaxSize = 2000;

    public int Skip => (int)Math.Min((long)Number * Size, int.MaxValue);

    public static PageRequest From(IQueryCollection query, int defaultSize) => new(
        int.TryParse(query["page"], out var number) ? Math.Max(0, number) : 0,
        int.TryParse(query["size"], out var size) && size > 0 ? Math.Min(size, MaxSize) : defaultSize);
}

internal sealed record PageNumbers(int Size, int TotalElements, int TotalPages, int Number);

internal sealed class PageBody<T>(HttpRequest request, PageRequest page, string key, IReadOnlyList<T> items, int total)
{
    /// <summary>Left out of an empty page, as clients expect.</summary>
    [JsonPropertyName("_embedded")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, IReadOnlyList<T>>? Embedded { get; } = items.Count == 0 ? null : new() { [key] = items };

    [JsonPropertyName("_links")]
    public Dictionary<string, Link> Links { get; } = Hal.Links(request.GetEncodedUrl());

    public PageNumbers Page { get; } = new(page.Size, total, (total + page.Size - 1) / page.Size, page.Number);
}
