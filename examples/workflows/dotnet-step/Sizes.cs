using Portal.Steps;

namespace Checksums;

/// <summary>The manifest calls this as <c>$Sizes.isEmpty($file)</c>.</summary>
[TemplateFunctions]
public static class Sizes
{
    public static bool IsEmpty(string path) => new FileInfo(path).Length == 0;
}
