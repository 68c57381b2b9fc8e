namespace Portal.Core.Workflows.Templates;

internal abstract record Statement(int Line);

/// <param name="Text">Without its comment.</param>
/// <param name="Continues">Whether a comment also removed its newline.</param>
internal sealed record TextLine(int Line, string Text, bool Continues) : Statement(Line);

/// <param name="Condition">Null for <c>#else</c>.</param>
internal sealed record Branch(Expression? Condition, IReadOnlyList<Statement> Body);

internal sealed record Conditional(int Line, IReadOnlyList<Branch> Branches) : Statement(Line);

internal sealed record Loop(int Line, string Variable, Expression Items, IReadOnlyList<Statement> Body)
    : Statement(Line);

internal sealed record Assignment(int Line, string Variable, Expression Value) : Statement(Line);

/// <summary>
/// A text in the part of the Velocity language that manifests use. Each directive has a line to itself.
/// </summary>
/// <param name="WithoutDirectives">The text with those lines blank, so that the others keep their numbers.</param>
/// <param name="DirectiveNames">The variables that those lines name.</param>
internal sealed record Template(
    IReadOnlyList<Statement> Body,
    string WithoutDirectives,
    IReadOnlySet<string> DirectiveNames
)
{
    /// <summary>The names that <c>#set</c> and <c>#foreach</c> bring in.</summary>
    public IEnumerable<string> AssignedNames =>
        Flatten(Body)
            .SelectMany(statement =>
                statement switch
                {
                    Assignment assignment => [assignment.Variable],
                    Loop loop => [loop.Variable, Scope.LoopName],
                    _ => Array.Empty<string>(),
                }
            );

    /// <summary>The references in its text, outside YAML's comments.</summary>
    public IEnumerable<(Reference Reference, int Line)> References =>
        from line in Flatten(Body).OfType<TextLine>()
        where !line.Text.TrimStart().StartsWith('#')
        from index in Enumerable.Range(0, line.Text.Length)
        where line.Text[index] == '$'
        let reference = ExpressionParser.PlaceholderAt(line.Text, index) is { Quiet: false } found
            ? found.Expression as Reference
            : null
        where reference is not null
        select (reference, line.Line);

    /// <summary>The references in its directives.</summary>
    public IEnumerable<(Reference Reference, int Line)> DirectiveReferences =>
        from statement in Flatten(Body)
        from expression in statement switch
        {
            Conditional conditional => conditional.Branches.Select(branch => branch.Condition).OfType<Expression>(),
            Loop loop => [loop.Items],
            Assignment assignment => [assignment.Value],
            _ => [],
        }
        from reference in ReferencesIn(expression)
        select (reference, statement.Line);

    public static Template Parse(string text) => new TemplateParser(text).Parse();

    private static IEnumerable<Reference> ReferencesIn(Expression expression) =>
        expression switch
        {
            Reference reference => reference
                .Members.SelectMany(member => member.Arguments ?? [])
                .SelectMany(ReferencesIn)
                .Prepend(reference),
            ListOf list => list.Items.SelectMany(ReferencesIn),
            Negation negation => ReferencesIn(negation.Operand),
            Operation operation => ReferencesIn(operation.Left).Concat(ReferencesIn(operation.Right)),
            _ => [],
        };

    private static IEnumerable<Statement> Flatten(IEnumerable<Statement> body) =>
        body.SelectMany(statement =>
            (
                statement switch
                {
                    Conditional conditional => Flatten(conditional.Branches.SelectMany(branch => branch.Body)),
                    Loop loop => Flatten(loop.Body),
                    _ => [],
                }
            ).Prepend(statement)
        );
}
