using Portal.Core;
using Portal.Core.SavedJobs.Schedules;
using static Portal.Tests.SavedJobs.TestSavedJobs;

namespace Portal.Tests.SavedJobs;

public sealed class TimetableTests
{
    [Theory]
    [InlineData("30 2 * * *", "At 02:30 every day")]
    [InlineData("@daily", "At 00:00 every day")]
    [InlineData("0 6,18 * * 1-5", "At 06:00 and 18:00 on Monday to Friday")]
    [InlineData("*/15 * * * *", "Every 15 minutes")]
    [InlineData("*/45 9-17 * * *", "At minute 0 and 45, in hour 9 to 17")]
    [InlineData("0 */5 * * *", "At hour 0, 5, 10, 15 and 20")]
    [InlineData("* * * * *", "Every minute")]
    [InlineData("*/5 * * * * *", "Every 5 seconds")]
    [InlineData("0 * * * *", "Every hour")]
    [InlineData("10 * * * *", "At minute 10, every hour")]
    [InlineData("0 8 1 * *", "At 08:00 on day 1 of the month")]
    [InlineData("0 8 L jan,jul *", "At 08:00 on the last day of the month in January and July")]
    [InlineData("0 8 * * fri#2", "At 08:00 on the month's second Friday")]
    [InlineData("0 8 13 * 5", "At 08:00 on day 13 of the month and also on Friday")]
    public void An_expression_is_read_back_in_words(string cron, string words) =>
        Assert.Equal($"{words} (Europe/Vienna)", SchedulePreview.Of(cron, "Europe/Vienna", Utc("2027-01-01")).Words);

    [Theory]
    // Vienna skips 02:00 to 03:00 on 28 March, and has that hour twice on 31 October.
    [InlineData("30 2 * * *", "Europe/Vienna", "2027-03-27", "03-27 01:30, 03-28 01:00, 03-29 00:30")]
    [InlineData("*/20 2 * * *", "Europe/Vienna", "2027-03-28", "03-28 01:00, 03-29 00:00, 03-29 00:20")]
    [InlineData("30 2 * * *", "Europe/Vienna", "2027-10-30", "10-30 00:30, 10-31 00:30, 11-01 01:30")]
    [InlineData("*/30 2 * * *", "Europe/Vienna", "2027-10-30 12:00", "10-31 00:00, 10-31 00:30, 11-01 01:00")]
    [InlineData("30 * * * *", "Europe/Vienna", "2027-10-31", "10-31 00:30, 10-31 01:30, 10-31 02:30")]
    [InlineData("0 0 * * *", "Asia/Kathmandu", "2027-01-01", "01-01 18:15, 01-02 18:15, 01-03 18:15")]
    [InlineData("0 0 13 * 5", "UTC", "2027-01-02", "01-08 00:00, 01-13 00:00, 01-15 00:00")]
    [InlineData("0 0 31 * *", "UTC", "2027-01-02", "01-31 00:00, 03-31 00:00, 05-31 00:00")]
    public void The_next_times_follow_the_zone(string cron, string zone, string from, string times) =>
        Assert.Equal(times, string.Join(", ", SchedulePreview.Of(cron, zone, Utc(from), 3).Times.Select(Short)));

    [Theory]
    [InlineData("", "UTC", "cron", "is no cron expression")]
    [InlineData("every day", "UTC", "cron", "Write five fields")]
    [InlineData("61 * * * *", "UTC", "cron", "between 0 and 59")]
    [InlineData("0 0 30 2 *", "UTC", "cron", "never fires")]
    [InlineData("0 0 * * *", "Tokio", "zone", "such as `Asia/Tokyo`")]
    [InlineData("0 0 * * *", "+01:00", "zone", "such as `Europe/Vienna`")]
    [InlineData("0 0 * * *", "../../etc/passwd", "zone", "There is no time zone")]
    public void A_mistake_is_refused_under_its_field(string cron, string zone, string field, string cause)
    {
        var refused = Assert.Throws<PortalException>(() => SchedulePreview.Of(cron, zone, Utc("2027-01-01")));

        var problem = Assert.Single(refused.Problems);
        Assert.Equal(field, problem.Field);
        Assert.Contains(cause, problem.Message);
    }

    [Fact]
    public void Any_expression_is_either_refused_or_gives_rising_times_and_words()
    {
        string[] parts =
        [
            "*",
            "*",
            "*",
            "?",
            "0",
            "1",
            "5",
            "7",
            "31",
            "1-5",
            "5-1",
            "*/2",
            "*/0",
            "2/3",
            "1,2",
            "1,",
            "L",
            "5L",
            "L-2",
            "2W",
            "LW",
            "1#2",
            "MON",
            "H",
            "-",
            "99999999999",
        ];
        var random = new Random(17);
        var accepted = 0;
        for (var round = 0; round < 5000; round++)
        {
            var cron = string.Join(' ', random.GetItems(parts, random.Next(5, 7)));
            try
            {
                var preview = SchedulePreview.Of(cron, "America/Santiago", Utc("2027-04-03"));
                Assert.Equal(preview.Times.Distinct().Order(), preview.Times);
                Assert.EndsWith(" (America/Santiago)", preview.Words);
                accepted++;
            }
            catch (PortalException refused)
            {
                Assert.Equal("cron", Assert.Single(refused.Problems).Field);
            }
        }

        Assert.InRange(accepted, 100, 4000);
    }
}
