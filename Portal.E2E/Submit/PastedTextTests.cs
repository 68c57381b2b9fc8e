using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Submit;

public sealed class PastedTextTests(SharedServices services)
{
    [Fact]
    public async Task A_script_from_Windows_and_arguments_from_a_document_are_mended_with_a_click_each()
    {
        var server = await services.ServerAsync();
        await using var visit = await services.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("");
        await form.AttachAsync("show.sh", "earlier");
        await form.AttachAsync("show.sh", "\uFEFFprintf '[%s]' \"$@\"\r\n");
        await form["Arguments"].FillAsync("show.sh --title “North Sea” –limit\u00A05");

        await Expect(visit.Page.GetByText("has replaced the earlier one")).ToBeVisibleAsync();
        await visit.Button("Fix show.sh").ClickAsync();
        await visit.Button("Make them plain").ClickAsync();

        Assert.Equal("[--title][North Sea][--limit][5]", await server.Api.OutputAsync(await form.RunAsync()));
    }
}
