using System.CommandLine;
using System.Globalization;

namespace Portal.Cli.Usage;

/// <summary>An option for a whole number. The library's own error message would name a .NET type.</summary>
internal sealed class NumberOption : Option<int?>
{
    public NumberOption(string name, string unit, string description, int least = 1)
        : base(name)
    {
        HelpName = unit;
        Description = description;
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least)
                return number;

            result.AddError($"{name} {unit} takes a whole number from {least}, not `{text}`.");
            return null;
        };
    }
}
