using System.IO.Pipelines;
using Microsoft.Extensions.DependencyInjection;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Housekeeping;
using Portal.Core.Storage;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Storage.TestFiles;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Storage;

public sealed class FileAreaTests
{
    [Theory]
    [InlineData("../a")]
    [InlineData("a/./b")]
    [InlineData("a\\b")]
    [InlineData("a\nb")]
    [InlineData("#a")]
    [InlineData("a/ /b")]
    public void A_path_that_could_mean_something_else_is_refused(string path) =>
        Assert.Null(FilesAddress.TryParse(path));

    [Fact]
    public async Task Folders_are_moved_and_deleted_whole_and_names_compare_exactly()
    {
        await using var portal = await StartAsync();
        var store = portal.Get<FileAreaStore>();
        await portal.PutAsync(Admin, "data/2026/größe %_.csv", "a");
        await portal.PutAsync(Admin, "Data/other", "");
        await portal.PutAsync(Admin, "data.txt", "bc");

        await RefusalAsync(Refusal.Conflict, () => portal.PutAsync(Admin, "data.txt", "x"));
        await RefusalAsync(Refusal.Conflict, () => portal.PutAsync(Admin, "data.txt/inner", "x"));
        await RefusalAsync(Refusal.Conflict, () => store.MoveAsync(Admin, At("data"), At("Data")));
        await RefusalAsync(Refusal.Invalid, () => store.MoveAsync(Admin, At("data"), At("data/2026/deeper")));
        await store.MoveAsync(Admin, At("data"), At("old/data"));
        await store.DeleteAsync(Admin, At("Data"));

        Assert.Equal(["old", "data.txt"], await portal.NamesInAsync(Admin));
        Assert.Equal("a", await portal.TextAtAsync(Admin, "old/data/2026/größe %_.csv"));
        Assert.Equal(["data.txt", "größe %_.csv"], await portal.SweepFilesAsync());
    }

    [Fact]
    public async Task An_area_is_its_persons_or_its_teams_alone()
    {
        await using var portal = await StartAsync();
        await portal.SignInAsync("ann");
        var bob = await portal.SignInAsync("bob", Role.Runner);
        await portal.SetTeamAsync("lab", ["ann"]);
        var ann = await portal.SignInAsync("ann");
        await portal.PutAsync(ann, "own.txt", "own");
        await portal.PutAsync(ann, "@lab/shared.txt", "shared");
        var unfinished = await portal.BeginAsync(ann, "@lab/half.txt", 2);

        Assert.Empty(await portal.NamesInAsync(bob));
        await RefusalAsync(Refusal.Forbidden, () => portal.TextAtAsync(bob, "@lab/shared.txt"));
        await RefusalAsync(Refusal.Forbidden, () => portal.PutAsync(bob, "@lab/mine.txt", ""));
        await RefusalAsync(Refusal.NotFound, () => portal.AppendAsync(bob, unfinished, 0, "ab"));

        await portal.SetTeamAsync("lab", ["bob"]);
        (ann, bob) = (await portal.RecheckAsync(ann), await portal.RecheckAsync(bob));
        Assert.Equal("shared", await portal.TextAtAsync(bob, "@LAB/shared.txt"));
        await RefusalAsync(Refusal.Forbidden, () => portal.AppendAsync(ann, unfinished, 0, "ab"));
    }

    [Fact]
    public async Task An_upload_goes_on_after_a_cut_and_a_restart_and_shows_only_when_it_is_whole()
    {
        await using var portal = await StartAsync();
        var upload = await portal.BeginAsync(Admin, "a.txt", 6);
        var cut = new Pipe();
        var writing = portal
            .Get<ResumableUploads>()
            .AppendAsync(Admin, upload.File.Key, 0, 6, cut.Reader, CancellationToken.None);
        await cut.Writer.WriteAsync("abc"u8.ToArray());
        await Eventually.Get(
            () => portal.Get<ResumableUploads>().GetAsync(Admin, upload.File.Key),
            now => now.Offset == 3
        );

        Assert.Contains(
            "Another request",
            await RefusalAsync(Refusal.Conflict, () => portal.AppendAsync(Admin, upload, 3, "DEF"))
        );
        await cut.Writer.CompleteAsync(new IOException("Cut."));
        await Assert.ThrowsAsync<IOException>(() => writing);
        await portal.StartAgainAsync();

        Assert.Empty(await portal.NamesInAsync(Admin));
        Assert.Contains(
            "has 3 bytes so far",
            await RefusalAsync(Refusal.Conflict, () => portal.AppendAsync(Admin, upload, 0, "abc"))
        );
        await RefusalAsync(Refusal.TooLarge, () => portal.AppendAsync(Admin, upload, 3, "defg"));
        await portal.AppendAsync(Admin, upload, 3, "def");
        Assert.Equal("abcdef", await portal.TextAtAsync(Admin, "a.txt"));
    }

    [Fact]
    public async Task Two_people_who_upload_one_name_at_once_both_keep_their_file()
    {
        await using var portal = await StartAsync();
        await portal.SignInAsync("ann");
        await portal.SetTeamAsync("lab", ["ann"]);
        var ann = await portal.SignInAsync("ann");
        var slow = await portal.BeginAsync(ann, "@lab/a.csv", 3);

        await portal.PutAsync(Admin, "@lab/a.csv", "first");
        var done = await portal.AppendAsync(ann, slow, 0, "two");

        Assert.Equal("files:@lab/a (2).csv", $"{done.Address}");
        Assert.Equal("first", await portal.TextAtAsync(ann, "@lab/a.csv"));
    }

    [Fact]
    public async Task The_quota_counts_what_is_on_its_way_also_when_many_begin_at_once()
    {
        await using var portal = await StartAsync("Portal:Storage:QuotaBytes=1000");
        await portal.PutAsync(Admin, "kept", new byte[400]);

        var refusals = await Task.WhenAll(
            Enumerable
                .Range(0, 8)
                .Select(index =>
                    Task.Run(async () => await Record.ExceptionAsync(() => portal.BeginAsync(Admin, $"{index}", 250)))
                )
        );

        Assert.Equal(2, refusals.Count(refusal => refusal is null));
        Assert.All(refusals.OfType<Exception>(), refusal =>
            Assert.Contains("Portal:Storage:QuotaBytes", refusal.Message)
        );
        await portal.PutAsync(Admin, "kept", new byte[500], replaces: true);
        Assert.Equal(0, await portal.Get<ResumableUploads>().FindRoomAsync(Admin));
    }

    [Fact]
    public async Task More_than_the_disk_has_room_for_is_refused_before_a_byte_is_sent()
    {
        await using var portal = await StartAsync($"Portal:Storage:QuotaBytes={long.MaxValue}");

        var refusal = await RefusalAsync(Refusal.TooLarge, () => portal.BeginAsync(Admin, "a", 1L << 60));

        Assert.StartsWith("The server's disk has room for", refusal);
    }

    [Fact]
    public async Task Abandoned_uploads_and_the_files_of_a_team_that_is_gone_are_swept_in_their_time()
    {
        var clock = new AheadClock();
        await using var portal = await StartAsync(services => services.AddSingleton<TimeProvider>(clock));
        await portal.SetTeamAsync("lab", []);
        await portal.PutAsync(Admin, "@lab/orphan", "a");
        await portal.PutAsync(Admin, "kept", "a");
        await portal.AppendAsync(Admin, await portal.BeginAsync(Admin, "half", 2), 0, "a");
        await portal.Get<Core.Teams.TeamStore>().DeleteAsync(Admin, "lab");

        Assert.Equal(["half", "kept", "orphan"], await portal.SweepFilesAsync());
        clock.Ahead = StorageSweeper.UploadLife + TimeSpan.FromMinutes(1);
        Assert.Equal(["kept", "orphan"], await portal.SweepFilesAsync());
        clock.Ahead = StorageSweeper.OrphanLife + TimeSpan.FromMinutes(1);
        Assert.Equal(["kept"], await portal.SweepFilesAsync());
    }
}
