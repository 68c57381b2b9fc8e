using Portal.Core.Access;
using Portal.Core.Jobs;

namespace Portal.Core.SavedJobs;

/// <summary>A named job that can be run again and again. It runs as its owner, whoever or whatever starts it.</summary>
internal sealed class SavedJob
{
    /// <summary>Unlike the id, it is never used again.</summary>
    public long Number { get; private set; }

    public required string Id { get; init; }

    /// <summary>The definition's, in lower case, to sort and search by.</summary>
    public string FoldedName { get; private set; } = "";

    public string OwnerKey { get; private set; } = "";

    /// <summary>As it was at the last change or run.</summary>
    public string OwnerName { get; private set; } = "";

    /// <summary>The key of the person whom the owner has asked to take it over.</summary>
    public string? OfferedTo { get; set; }

    /// <summary>It never rises, whoever edits it or takes it over.</summary>
    public Trust Trust { get; private set; } = Trust.Admin;

    public int Revision { get; private set; }

    public SavedJobDefinition Definition { get; private set; } = new();

    public List<SavedJobGrant> Grants { get; } = [];

    /// <summary>The definition's, for queries.</summary>
    public bool IsAutomatic { get; private set; }

    /// <summary>The first occurrence that is not yet accounted for. It never goes back with the clock.</summary>
    public DateTimeOffset? NextTime { get; set; }

    /// <summary>Why nothing of it starts by itself. Null unless it is paused.</summary>
    public string? PausedFor { get; private set; }

    /// <summary>Whether Portal paused it, so that an admin should look.</summary>
    public bool NeedsAdmin { get; private set; }

    /// <summary>Set when one of its waiting runs may be able to move on.</summary>
    public bool NeedsStep { get; set; }

    /// <summary>How many runs of a backfill may run at once.</summary>
    public int BackfillParallel { get; set; } = 1;

    public Identity Owner => new(OwnerKey, OwnerName);

    public bool IsPaused => PausedFor is not null;

    public void GiveTo(Identity owner)
    {
        OfferedTo = owner.Key == OwnerKey ? OfferedTo : null;
        OwnerKey = owner.Key;
        OwnerName = owner.Name;
    }

    public void LimitTrust(Trust most) => Trust = most < Trust ? most : Trust;

    public SavedJobRevision Revise(SavedJobDefinition definition, string author, string? note, DateTimeOffset now)
    {
        Revision++;
        Definition = definition;
        FoldedName = Account.Fold(definition.Name);
        IsAutomatic = definition.IsAutomatic;
        return new SavedJobRevision(Number, Revision, definition, OwnerName, author, note, now);
    }

    public void Pause(string reason, bool needsAdmin = false)
    {
        PausedFor = reason;
        NeedsAdmin = needsAdmin;
    }

    public void Resume()
    {
        PausedFor = null;
        NeedsAdmin = false;
        NeedsStep = true;
    }
}
