namespace Portal.Components.Registry.Forms;

/// <summary>What was changed in a form, in a shape that can be put on top of a newer version of its resource.</summary>
/// <param name="SourceUpdated">Tells which version of the resource they were made to.</param>
/// <param name="Texts">By the field's name.</param>
/// <param name="Criteria">Null if they were left alone, as is <paramref name="Images"/>.</param>
internal sealed record DraftChanges(
    DateTimeOffset SourceUpdated,
    Dictionary<string, TextChange> Texts,
    List<CriterionDraft>? Criteria,
    List<ImageDraft>? Images
);

/// <param name="Before">Null if it is not known.</param>
internal sealed record TextChange(string? Before, string After)
{
    /// <summary>Somebody else's entries, less those that were removed here, and with those that were added.</summary>
    public string MergeInto(string theirs)
    {
        if (Before is null || Before == theirs)
            return After;

        var before = ResourceDraft.Lines(Before);
        var mine = ResourceDraft.Lines(After);
        return string.Join('\n', ResourceDraft.Lines(theirs).Except(before.Except(mine)).Union(mine.Except(before)));
    }
}
