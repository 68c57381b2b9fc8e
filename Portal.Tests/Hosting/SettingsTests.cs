using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using Portal.Core;
using Portal.Hosting;
using Portal.Testing;

namespace Portal.Tests.Hosting;

/// <summary>Holds the code's options, appsettings.json and docs/settings.md together.</summary>
public sealed partial class SettingsTests
{
    [Fact]
    public void Each_section_of_the_defaults_has_exactly_the_settings_of_one_options_class()
    {
        var bound = ((Assembly[])[typeof(DataFolder).Assembly, typeof(KnownSettings).Assembly])
            .SelectMany(assembly => assembly.GetTypes())
            .Where(type => IsOptions(type) && type.IsNotPublic && type.GetConstructor([]) is not null)
            .Where(type => type != typeof(Core.Jobs.RequestOptions))
            .Select(type =>
                type.GetProperties()
                    .Where(property => property.SetMethod is { IsPublic: true } && !IsOptions(property.PropertyType))
                    .Select(property => property.Name)
            )
            .Where(names => names.Any());
        var sections = KnownSettings.Defaults.Keys.GroupBy(
            key => key[..key.LastIndexOf(':')],
            key => key.Split(':')[^1]
        );

        Assert.Equal(bound.Select(Joined).Order(), sections.Select(Joined).Order());

        static bool IsOptions(Type type) => type.Name.EndsWith("Options", StringComparison.Ordinal);
        static string Joined(IEnumerable<string> names) => string.Join(' ', names.Order());
    }

    [Fact]
    public void The_manual_has_every_setting_with_its_default()
    {
        var documented = Documented().ToDictionary();

        Assert.Equal(KnownSettings.Defaults.Keys.Order(), documented.Keys.Order());

        // For a setting that is empty by default, the manual says what happens then.
        var filled = KnownSettings.Defaults.Where(setting => setting.Value.GetRawText() is not ("\"\"" or "[]"));
        Assert.All(filled, setting =>
            Assert.Equal($"{setting.Key} {Written(setting.Value)}", $"{setting.Key} {documented[setting.Key]}")
        );
    }

    private static string Written(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => $"`{value}`",
            JsonValueKind.Number when value.GetInt64() % (1 << 30) == 0 && value.GetInt64() > 0 =>
                $"{value.GetInt64() >> 30} GiB",
            JsonValueKind.Number when value.GetInt64() % (1 << 20) == 0 && value.GetInt64() > 0 =>
                $"{value.GetInt64() >> 20} MiB",
            _ => value.GetRawText(),
        };

    /// <summary>
    /// A table under a heading such as <c>Portal:Jobs</c> has short names. A row may have several, with as many
    /// defaults.
    /// </summary>
    private static IEnumerable<(string Key, string Default)> Documented()
    {
        var prefix = "";
        foreach (var line in File.ReadLines(Checkout.PathOf("docs/settings.md")))
        {
            if (line.StartsWith("## ", StringComparison.Ordinal))
                prefix = line.StartsWith("## Portal:", StringComparison.Ordinal) ? $"{line[3..]}:" : "";
            if (line.Split('|', StringSplitOptions.TrimEntries) is not ["", var names, var defaults, _, ""])
                continue;

            foreach (var (index, name) in Name().Matches(names).Index())
                yield return (prefix + name.Groups[1].Value, defaults.Split(", ").ElementAtOrDefault(index) ?? "");
        }
    }

    [GeneratedRegex(@"`([A-Z][\w:]*)`")]
    private static partial Regex Name();
}
