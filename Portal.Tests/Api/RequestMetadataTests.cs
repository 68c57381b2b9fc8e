using System.Text.Json.Nodes;
using Portal.Api.Jobs;
using Portal.Core;
using Portal.Core.Jobs;

namespace Portal.Tests.Api;

public sealed class RequestMetadataTests
{
    [Theory]
    [InlineData("""{"portal": {"env": {"A": "1"}, "secrets": ["DB"], "share": []}}""", null)]
    [InlineData(
        """{"n": 12345678901234567890.10, "portal": {"x": 1, "share": ["team:data"]}}""",
        """{"n":12345678901234567890.10,"portal":{"x":1}}"""
    )]
    public void Options_are_taken_out_and_an_answer_has_them_again(string sent, string? rest)
    {
        var (metadata, options, _) = RequestMetadata.Split(sent);

        Assert.Equal(rest, metadata);
        Assert.True(
            JsonNode.DeepEquals(JsonNode.Parse(sent), JsonNode.Parse(RequestMetadata.Join(metadata, options)!))
        );
    }

    [Theory]
    [InlineData("""{ "portal" : { "note" : 1 }, "env": 2 }""")]
    [InlineData("""{"portal": "text"}""")]
    [InlineData("""{"portal": {"env": {"A": "1", "A": "2"}}}""")]
    [InlineData("""{"portal": {"env": {"A": "\ud800"}}}""")]
    [InlineData("[1]")]
    public void Other_metadata_stays_as_it_was_written_for_the_rules_to_judge(string sent)
    {
        var (metadata, options, _) = RequestMetadata.Split(sent);

        Assert.Equal((sent, RequestOptions.None), (metadata, options));
    }

    [Fact]
    public void A_number_or_a_boolean_is_a_variables_text() =>
        Assert.Equal(["1.10", "true"], RequestMetadata.Parse("""{"env": {"A": 1.10, "B": true}}""").Env!.Values);

    [Theory]
    [InlineData("""{"env": ["A=1"]}""", "`metadata.portal.env` must be an object")]
    [InlineData("""{"env": {"A": null}}""", "The variable `A` must be text")]
    [InlineData("""{"secrets": "DB"}""", "`metadata.portal.secrets` must be a list of texts")]
    [InlineData("""{"share": [1]}""", "`metadata.portal.share` must be a list of texts")]
    [InlineData("""{"secret": ["DB"]}""", "has `secret`, and takes only")]
    public void An_option_of_the_wrong_shape_is_named(string portal, string message) =>
        Assert.Contains(message, Assert.Throws<PortalException>(() => RequestMetadata.Parse(portal)).Message);
}
