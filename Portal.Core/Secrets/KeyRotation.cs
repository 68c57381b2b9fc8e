using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;

namespace Portal.Core.Secrets;

/// <param name="Unreadable">The names of the secrets that were left as they were, since their key is missing.</param>
internal sealed record RotationResult(string KeyId, int Encrypted, IReadOnlyList<string> Unreadable, string Message);

/// <summary>Encrypts every secret with another key: the one in the settings, or else a new one in the key file.</summary>
internal sealed class KeyRotation(KeyRing keys, RightsWriter writer, AuditLog audit)
{
    /// <param name="skipUnreadable">For when a key is lost for good. Those secrets must then be set again.</param>
    public Task<RotationResult> RotateAsync(Caller caller, bool skipUnreadable)
    {
        caller.Require(Role.Admin, "rotate the key of the secrets");
        return writer.WriteAsync(caller, async db =>
        {
            var active = await KeyRing.LockActiveAsync(db);
            var secrets = await db.Set<Secret>().OrderBy(secret => secret.Key).ToListAsync();
            var values = secrets.ToDictionary(secret => secret, keys.TryDecrypt);
            var unreadable = secrets.FindAll(secret => values[secret] is null);
            var names = unreadable.ConvertAll(secret => secret.Name);
            if (unreadable.Count > 0 && !skipUnreadable)
            {
                throw new PortalException(
                    Refusal.Conflict,
                    $"Nothing was changed, since {Wording.SomeValues(names)} cannot be read. {keys.FaultOf(unreadable[0])} "
                        + "If the key is lost for good, run `portal secret rotate-key --skip-unreadable`."
                );
            }

            var key = await keys.NextAsync();
            if (key.Id == active.KeyId && secrets.Except(unreadable).All(secret => secret.KeyId == key.Id))
            {
                throw new PortalException(
                    Refusal.Conflict,
                    $"The secrets are encrypted with {SecretOptions.Section}:Key already. Give a new key there, and "
                        + $"this one in {SecretOptions.Section}:OldKeys, restart every node, then rotate."
                );
            }

            foreach (var secret in secrets.Except(unreadable))
                key.Encrypt(secret, values[secret]!);

            var change = new AuditEvent("rotated", "secrets key")
            {
                Before = new { active.KeyId },
                After = new { KeyId = key.Id },
            };
            audit.Add(db, caller, change);
            active.KeyId = key.Id;
            return Describe(key, secrets.Count - unreadable.Count, names);
        });
    }

    private RotationResult Describe(EncryptionKey key, int count, List<string> unreadable)
    {
        var next = keys.Configured is null
            ? $"Back up {KeyRing.FileName} again."
            : "Keep the old key for as long as you keep older backups.";
        var left = unreadable.Count > 0 ? $" Set {Wording.SomeValues(unreadable)} again." : "";
        var message = $"Encrypted {Wording.Count(count, "secret")} with the key `{key.Id}`. {next}{left}";
        return new RotationResult(key.Id, count, unreadable, message);
    }
}
