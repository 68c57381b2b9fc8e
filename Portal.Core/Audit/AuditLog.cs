using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Audit;

/// <summary>Which entries to list. An entry must equal every value that is set.</summary>
internal sealed record AuditFilter
{
    public string? User { get; init; }

    public string? Kind { get; init; }

    public string? Subject { get; init; }

    /// <summary>The id of the last entry of the page before.</summary>
    public long? OlderThan { get; init; }
}

/// <summary>Records who did what, for admins to read.</summary>
internal sealed class AuditLog(Database database, TimeProvider clock)
{
    /// <summary>
    /// Adds an entry to a unit of work, so that it is saved with the change that it records, or not at all.
    /// </summary>
    public void Add(PortalDb db, Caller who, AuditEvent what) => Add(db, Identity.Of(who), what);

    /// <inheritdoc cref="Add(PortalDb, Caller, AuditEvent)"/>
    public void Add(PortalDb db, Identity who, AuditEvent what) =>
        db.Add(
            new AuditEntry
            {
                At = clock.GetUtcNow(),
                User = Sanitize(who.Name, Limits.Name),
                UserKey = Sanitize(who.Key, Limits.Uri),
                Action = what.Action,
                Kind = what.Kind,
                Subject = Sanitize(what.Subject, Limits.Name),
                Note = what.Note is null ? null : Sanitize(what.Note, Limits.Uri),
                Before = AuditJson.Write(what.Before),
                After = AuditJson.Write(what.After),
            }
        );

    /// <summary>
    /// Saves an entry on its own. Inside a unit of work, use <c>Add</c>: this would wait for that work to end.
    /// </summary>
    public Task RecordAsync(Caller who, AuditEvent what) =>
        database.WriteAsync(db =>
        {
            Add(db, who, what);
            return db.SaveChangesAsync();
        });

    /// <summary>Newest first.</summary>
    public Task<List<AuditEntry>> SearchAsync(Caller caller, AuditFilter filter, int take) =>
        ReadAsync(caller, entries =>
        {
            if (filter.User is { } user)
                entries = entries.Where(entry => entry.User == user);
            if (filter.Kind is { } kind)
                entries = entries.Where(entry => entry.Kind == kind);
            if (filter.Subject is { } subject)
                entries = entries.Where(entry => entry.Subject == subject);
            if (filter.OlderThan is { } id)
                entries = entries.Where(entry => entry.Id < id);

            return entries.OrderByDescending(entry => entry.Id).Take(take);
        });

    /// <summary>The kinds of subject that the log holds.</summary>
    public Task<List<string>> KindsAsync(Caller caller) =>
        ReadAsync(caller, entries => entries.Select(entry => entry.Kind).Distinct().OrderBy(kind => kind));

    private Task<List<T>> ReadAsync<T>(Caller caller, Func<IQueryable<AuditEntry>, IQueryable<T>> query)
    {
        caller.Require(Role.Admin, "read the audit log");
        return database.ReadAsync(db => query(db.Set<AuditEntry>()).ToListAsync());
    }

    // A refused sign-in supplies untrusted text. It is still recorded, but truncated, and without NUL characters, which
    // PostgreSQL rejects.
    private static string Sanitize(string text, int length)
    {
        if (text.Length > length)
        {
            var kept = char.IsHighSurrogate(text[length - 2]) ? length - 2 : length - 1;
            text = $"{text[..kept]}…";
        }

        return text.Replace('\0', '\uFFFD');
    }
}
