using System.Text.Json;

namespace Portal.Core.Alerts;

/// <summary>Writes an alert as each kind of receiver wants it. Users' text goes only where no markup is read.</summary>
internal static class AlertPayloads
{
    private const string LinkText = "Open in Portal";

    /// <summary>Slack refuses a longer text in a block. </summary>
    private const int MaxSlackText = 3000;

    /// <summary>With the log, this stays below Teams' 28 KB even if every character is escaped.</summary>
    private const int MaxTeamsText = 1500;

    public static string For(ChannelKind kind, AlertMessage message) =>
        JsonSerializer.Serialize(
            kind switch
            {
                ChannelKind.Slack => ForSlack(message),
                ChannelKind.Teams => ForTeams(message),
                ChannelKind.Webhook => message,
            },
            JsonSerializerOptions.Web
        );

    public static string ForMail(AlertMessage message)
    {
        var log = message.Log is null ? null : $"The last lines of its log:\n{message.Log}";
        return string.Join("\n\n", Present(message.Cause, message.Facts, log, message.Url)) + "\n";
    }

    /// <summary>An incoming webhook's message. Its <c>text</c> is what notifications show.</summary>
    private static object ForSlack(AlertMessage message)
    {
        var texts = Present(Wording.OneLine(message.Title), message.Cause, message.Facts, message.Log);
        var blocks = texts
            .Select(text =>
                Section(
                    new
                    {
                        type = "plain_text",
                        text = EscapeForSlack(text),
                        emoji = false,
                    }
                )
            )
            .ToList();
        if (message.Url is { } url)
        {
            blocks.Add(
                Section(
                    new
                    {
                        type = "mrkdwn",
                        text = $"<{EscapeForSlack(url)}|{LinkText}>",
                        verbatim = true,
                    }
                )
            );
        }

        return new
        {
            text = EscapeForSlack(Wording.OneLine(message.Title)),
            mrkdwn = false,
            blocks,
        };

        static object Section(object text) => new { type = "section", text };
    }

    /// <summary>An Adaptive Card. Unlike a <c>TextBlock</c> or a fact, a <c>TextRun</c> is never read as Markdown.</summary>
    private static object ForTeams(AlertMessage message)
    {
        object[] body =
        [
            Paragraph(Wording.OneLine(message.Title), weight: "bolder"),
            .. Present(message.Cause, message.Facts).Select(text => Paragraph(text)),
            .. Present(message.Log).Select(log => Paragraph(log, fontType: "monospace")),
        ];
        var card = new Dictionary<string, object>
        {
            ["$schema"] = "http://adaptivecards.io/schemas/adaptive-card.json",
            ["type"] = "AdaptiveCard",
            ["version"] = "1.2",
            ["body"] = body,
            ["actions"] = Present(message.Url)
                .Select(url => new
                {
                    type = "Action.OpenUrl",
                    title = LinkText,
                    url,
                }),
        };
        var attachment = new { contentType = "application/vnd.microsoft.card.adaptive", content = card };
        return new { type = "message", attachments = new[] { attachment } };

        static object Paragraph(string text, string weight = "default", string fontType = "default") =>
            new
            {
                type = "RichTextBlock",
                inlines = new[]
                {
                    new
                    {
                        type = "TextRun",
                        text = Shorten(text, MaxTeamsText),
                        weight,
                        fontType,
                    },
                },
            };
    }

    /// <summary>Mentions and links are written in angle brackets.</summary>
    private static string EscapeForSlack(string text) =>
        Shorten(text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;"), MaxSlackText);

    private static string Shorten(string text, int length) =>
        text.Length <= length ? text : $"{text[..(char.IsHighSurrogate(text[length - 2]) ? length - 2 : length - 1)]}…";

    private static IEnumerable<string> Present(params string?[] texts) =>
        texts.OfType<string>().Where(text => text.Length > 0);
}
