using System.Text.Json.Serialization;

namespace Portal.Core.SavedJobs.Parameters;

/// <summary>
/// A value that a saved job asks for at each start. The run gets it as a variable or, if the saved job's workflow has an
/// input of this name, as that input. It is stored, so the names of its properties stay.
/// </summary>
internal sealed record Parameter
{
    public const string Field = "parameters";
    public const int MaxCount = 100;

    public const string Text = "text";
    public const string Number = "number";
    public const string Date = "date";
    public const string Boolean = "boolean";
    public const string Choice = "choice";
    public const string File = "file";

    public static IReadOnlyList<string> Types { get; } = [Text, Number, Date, Boolean, Choice, File];

    public string Name { get; init; } = "";

    /// <summary>One of <see cref="Types"/>.</summary>
    public string Type { get; init; } = Text;

    public string? Label { get; init; }

    public string? Help { get; init; }

    /// <summary>For a file, the name of one of the saved job's.</summary>
    public string? Default { get; init; }

    public bool Required { get; init; } = true;

    /// <summary>For a choice.</summary>
    public IReadOnlyList<string>? Values { get; init; }

    /// <summary>For a number or a date, like <see cref="Max"/>. Both are included.</summary>
    public string? Min { get; init; }

    public string? Max { get; init; }

    /// <summary>For text, a regular expression that all of it must match.</summary>
    public string? Pattern { get; init; }

    /// <summary>Whether a run cannot start unless somebody gives it.</summary>
    [JsonIgnore]
    public bool NeedsPerson => Required && string.IsNullOrEmpty(Default) && Type != Boolean;
}
