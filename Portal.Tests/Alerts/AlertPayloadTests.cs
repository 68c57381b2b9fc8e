using System.Text.Json.Nodes;
using Portal.Core.Alerts;

namespace Portal.Tests.Alerts;

public sealed class AlertPayloadTests
{
    private const string Markup = "<!channel> <@U1> <at>all</at> *bold* [link](https://example.org) &lt;";

    private static readonly AlertMessage Message = new("failure", Markup, Markup)
    {
        Job = "job-1",
        Owner = Markup,
        Log = Markup,
        Url = "https://portal.example.com/jobs/job-1",
    };

    [Fact]
    public void For_Slack_users_text_is_plain_and_only_Portals_link_is_markup()
    {
        var payload = JsonNode.Parse(AlertPayloads.For(ChannelKind.Slack, Message))!;

        var texts = payload["blocks"]!.AsArray().Select(block => block!["text"]!).ToList();
        Assert.Equal(
            ["plain_text", "plain_text", "plain_text", "plain_text", "mrkdwn"],
            texts.Select(text => (string?)text["type"])
        );
        Assert.Equal("<https://portal.example.com/jobs/job-1|Open in Portal>", (string?)texts[^1]["text"]);
        Assert.All(texts[..^1].Append(payload), part =>
            Assert.Contains("&lt;!channel&gt; &lt;@U1&gt;", (string?)part["text"])
        );
        Assert.False((bool)payload["mrkdwn"]!);
    }

    [Fact]
    public void For_Teams_users_text_is_in_text_runs_which_know_no_Markdown_and_no_mention()
    {
        var payload = JsonNode.Parse(AlertPayloads.For(ChannelKind.Teams, Message))!;

        var attachment = Assert.Single(payload["attachments"]!.AsArray())!;
        Assert.Equal(
            ("message", "application/vnd.microsoft.card.adaptive"),
            ((string?)payload["type"], (string?)attachment["contentType"])
        );
        var card = attachment["content"]!.AsObject();
        Assert.Equal(["$schema", "type", "version", "body", "actions"], card.Select(field => field.Key));
        var runs = card["body"]!.AsArray().Select(block => Assert.Single(block!["inlines"]!.AsArray())!).ToList();
        Assert.Equal(4, runs.Count);
        Assert.All(runs, run => Assert.Equal("TextRun", (string?)run["type"]));
        Assert.All(runs, run => Assert.Contains(Markup, (string?)run["text"]));
        Assert.Equal(Message.Url, (string?)card["actions"]![0]!["url"]);
    }

    [Theory]
    [InlineData("<")]
    [InlineData("😀")]
    public void The_longest_texts_stay_within_each_services_limit(string character)
    {
        var message = Message with
        {
            Title = Repeat(Core.Limits.Name),
            Owner = Repeat(Core.Limits.Name),
            Cause = Repeat(10_000),
            Log = Repeat(10_000),
        };

        var blocks = JsonNode.Parse(AlertPayloads.For(ChannelKind.Slack, message))!["blocks"]!.AsArray();

        Assert.All(blocks, block => Assert.InRange(((string)block!["text"]!["text"]!).Length, 1, 3000));
        Assert.InRange(AlertPayloads.For(ChannelKind.Teams, message).Length, 1, 28_000);

        string Repeat(int length) => string.Concat(Enumerable.Repeat(character, length / character.Length));
    }
}
