using Portal.Api.Storage;
using Portal.Core.Storage;

namespace Portal.Components.Storage;

internal static class FileLinks
{
    public static string Page(FilesAddress address) =>
        address.Text.Length == 0 ? "files" : $"files?path={Uri.EscapeDataString(address.Text)}";

    public static string Content(FilesAddress address) =>
        $"{FileEndpoints.Path}/content?path={Uri.EscapeDataString($"{address}")}";

    public static string UseInNewJob(FilesAddress address) => $"submit?dependency={Uri.EscapeDataString($"{address}")}";
}
