using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Portal.Core.Persistence.MySql;

/// <summary>MySQL cannot take a list as one parameter, so <c>EF.Parameter(list)</c> becomes a parameter for each value.</summary>
internal sealed class ListParameterInterceptor : ExpressionVisitor, IQueryExpressionInterceptor
{
    /// <summary>EF Core would build its services anew for each instance.</summary>
    public static ListParameterInterceptor Instance { get; } = new();

    public Expression QueryCompilationStarting(Expression queryExpression, QueryExpressionEventData eventData) =>
        Visit(queryExpression);

    protected override Expression VisitMethodCall(MethodCallExpression node) =>
        node.Method.DeclaringType == typeof(EF) && node.Method.Name == nameof(EF.Parameter)
            ? node.Arguments[0]
            : base.VisitMethodCall(node);
}
