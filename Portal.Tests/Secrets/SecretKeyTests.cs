using Microsoft.EntityFrameworkCore;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Secrets;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Secrets;

public sealed class SecretKeyTests
{
    private const string Value = "correct horse battery";
    private const string FirstKey = "the first key, of 32 characters or more";
    private const string SecondKey = "the second key, of 32 characters or more";

    [Fact]
    public async Task Without_its_key_file_nothing_is_destroyed_and_with_it_back_all_works()
    {
        await using var portal = await StartAsync();
        await portal.SetSecretAsync(Admin, "DB", Value);
        var file = portal.Temp.PathOf($"data/{KeyRing.FileName}");
        Assert.Equal(DataFolder.OwnerOnlyFile, File.GetUnixFileMode(file));

        File.Move(file, $"{file}.away");
        await portal.StartAgainAsync();

        Assert.Contains($"put back {file}", await RefusalAsync(Refusal.Unavailable, () => GotAsync(portal)));
        await RefusalAsync(Refusal.Unavailable, () => portal.SetSecretAsync(Admin, "DB", "another value"));
        await RefusalAsync(Refusal.Conflict, () => RotateAsync(portal));
        Assert.NotNull(Assert.Single(await portal.Get<SecretStore>().ListAsync(Admin)).Fault);
        Assert.Equal(JobState.Succeeded, (await portal.RunAsync(Bash("true"))).State);
        Assert.False(File.Exists(file));

        File.Move($"{file}.away", file);
        Assert.Equal(Value, await GotAsync(portal));
    }

    [Fact]
    public async Task A_rotation_in_the_key_file_leaves_only_the_new_key_needed()
    {
        await using var portal = await StartAsync();
        await portal.SetSecretAsync(Admin, "DB", Value);
        var file = portal.Temp.PathOf($"data/{KeyRing.FileName}");

        Assert.Equal(1, (await RotateAsync(portal)).Encrypted);

        var keys = File.ReadAllLines(file);
        Assert.Equal(2, keys.Distinct().Count());
        File.WriteAllText(file, keys[0]);
        await RefusalAsync(Refusal.Unavailable, () => GotAsync(portal));
        File.WriteAllText(file, keys[1]);
        Assert.Equal(Value, await GotAsync(portal));
    }

    [Fact]
    public async Task A_key_in_the_settings_is_rotated_through_the_old_keys()
    {
        await using var portal = await StartAsync($"Portal:Secrets:Key={FirstKey}");
        await portal.SetSecretAsync(Admin, "DB", Value);
        Assert.Contains("restart every node", await RefusalAsync(Refusal.Conflict, () => RotateAsync(portal)));

        await portal.StartAgainAsync($"Portal:Secrets:Key={SecondKey}");
        Assert.Contains("Portal:Secrets:Key", await RefusalAsync(Refusal.Unavailable, () => GotAsync(portal)));

        // Until the rotation, new values get the old key, which the nodes that have not restarted yet can read.
        await portal.StartAgainAsync($"Portal:Secrets:OldKeys:0={FirstKey}");
        await portal.SetSecretAsync(Admin, "OTHER", Value);
        Assert.Equal([new EncryptionKey(FirstKey).Id], await KeyIdsAsync(portal));
        await RotateAsync(portal);

        await portal.StartAgainAsync($"Portal:Secrets:OldKeys:0={SecondKey}");
        Assert.Equal(Value, await GotAsync(portal));
        Assert.False(File.Exists(portal.Temp.PathOf($"data/{KeyRing.FileName}")));
    }

    [Fact]
    public async Task After_a_key_is_lost_for_good_an_admin_can_start_anew()
    {
        await using var portal = await StartAsync();
        await portal.SetSecretAsync(Admin, "DB", "the lost value");
        File.Delete(portal.Temp.PathOf($"data/{KeyRing.FileName}"));

        Assert.Equal(["DB"], (await RotateAsync(portal, skipUnreadable: true)).Unreadable);
        await portal.SetSecretAsync(Admin, "DB", Value);

        Assert.Equal(Value, await GotAsync(portal));
    }

    [Fact]
    public async Task A_value_that_was_moved_to_another_secrets_row_is_not_read()
    {
        await using var portal = await StartAsync();
        await portal.SetSecretAsync(Admin, "DB", Value);
        await portal.SetSecretAsync(Admin, "OTHER", "somebody else's");

        await portal
            .Get<Database>()
            .WriteAsync(async db =>
            {
                var secrets = await db.Set<Secret>().OrderBy(secret => secret.Name).ToListAsync();
                secrets[0].Ciphertext = secrets[1].Ciphertext;
                return await db.SaveChangesAsync();
            });

        Assert.Contains("damaged", await RefusalAsync(Refusal.Unavailable, () => GotAsync(portal)));
    }

    private static Task<RotationResult> RotateAsync(TestPortal portal, bool skipUnreadable = false) =>
        portal.Get<KeyRotation>().RotateAsync(Admin, skipUnreadable);

    private static Task<List<string>> KeyIdsAsync(TestPortal portal) =>
        portal
            .Get<Database>()
            .ReadAsync(db => db.Set<Secret>().Select(secret => secret.KeyId).Distinct().ToListAsync());

    private static async Task<string> GotAsync(TestPortal portal) =>
        portal.Read(await portal.RunAsync(Bash("""printf %s "$DB" > got""").WithSecrets("DB")), "got");
}
