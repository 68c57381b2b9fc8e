using Portal.Bench.Support;

namespace Portal.Testing;

/// <summary>For the services that are borrowed from the tests. Where a test would be skipped, a benchmark stops and says why.</summary>
internal static class Requires
{
    public static string Program(string name) => Programs.Find(name);

    public static void Root(string reason) => Measure.Check(Environment.IsPrivilegedProcess, $"This benchmark needs root, {reason}.");
}
