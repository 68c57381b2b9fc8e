using System.Buffers;
using System.Text;

namespace Portal.Core.Masking;

/// <summary>
/// Turns a job's variables, each as <c>NAME=value</c> and a NUL, into a script that exports them again and holds no
/// secret. Where a setup file has put a secret into another variable, as into a URL, the script names the secret.
/// </summary>
internal sealed class VariableScript(IReadOnlyDictionary<string, string> secrets, SecretPatterns patterns)
{
    private readonly ArrayBufferWriter<byte> _input = new();

    /// <summary>An <see cref="OutputTransform"/> that gives all of its output when an empty entry ends the list.
    /// The pipe's own end may never come, since a process that a setup file started holds it too.</summary>
    public ReadOnlySpan<byte> Process(ReadOnlySpan<byte> input, bool isFinal)
    {
        _input.Write(input);
        if (!_input.WrittenSpan.EndsWith("\0\0"u8))
            return [];

        var variables = Encoding.UTF8.GetString(_input.WrittenSpan).Split('\0');
        _input.Clear();
        var longestFirst = secrets.OrderByDescending(secret => secret.Value.Length).ToArray();
        var script = new StringBuilder();
        foreach (var variable in variables)
        {
            if (variable.Split('=', 2) is [var name, var value] && !secrets.ContainsKey(name))
                script.Append("export ").Append(name).Append('=').Append(ToWord(value, longestFirst)).Append('\n');
        }

        return Encoding.UTF8.GetBytes(script.ToString());
    }

    private string ToWord(string value, KeyValuePair<string, string>[] remaining)
    {
        if (remaining is not [var (name, secret), .. var rest])
            return $"'{SecretMasker.MaskText(patterns, value).Replace("'", @"'\''", StringComparison.Ordinal)}'";

        return string.Join($"\"${name}\"", value.Split(secret).Select(part => ToWord(part, rest)));
    }
}
