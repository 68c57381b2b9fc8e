using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Usage;

/// <summary>Reads reports from the daily usage, so that it does not matter which jobs are still recorded.</summary>
internal sealed class UsageQueries(Database database, UsageCounter counter)
{
    /// <summary>More than pile up between two rounds. The backlog of an upgrade must not hold up a page.</summary>
    private const int MaxBatchesPerReading = 10;

    private const int MaxDays = 62;
    private const int MaxMonths = 60;
    private const int MaxYears = 100;

    public async Task<UsageReport> ReadAsync(Caller caller, UsageRequest request)
    {
        Check(request);
        var complete = await counter.CatchUpAsync(CancellationToken.None, MaxBatchesPerReading);

        return await database.ReadAsync(async db =>
        {
            var scope = await UsageScope.OfAsync(db, caller, request);
            var days = await scope.Rows.Where(row => row.Tag == null).SumByAsync(row => row.Day);
            var lines = await UsageLines.ReadAsync(scope, request.By, caller);
            return new UsageReport(request.From, request.To, days.ToFigures(), lines, StepsOf(request, days), complete);
        });
    }

    private static void Check(UsageRequest request)
    {
        var problems = new Problems();
        problems.Optional("team", request.Team, Limits.Name);
        problems.Optional("user", request.User, Limits.Name);

        var range = $"The range from {request.From:yyyy-MM-dd} to {request.To:yyyy-MM-dd}";
        if (request.To < request.From)
            problems.Add("to", $"{range} ends before it begins: swap the two days.");
        if (request.To.Year - request.From.Year > MaxYears)
            problems.Add("to", $"{range} is too long: keep it within {MaxYears} years.");

        problems.ThrowIfAny();
    }

    private static List<UsageStep> StepsOf(UsageRequest request, List<UsagePart<DateOnly>> days)
    {
        var length = request.To.DayNumber - request.From.DayNumber + 1;
        var byStep = days.ToLookup(day => StepOf(day.Key));
        return
        [
            .. Enumerable
                .Range(request.From.DayNumber, length)
                .Select(DateOnly.FromDayNumber)
                .GroupBy(StepOf)
                .Select(step => new UsageStep(step.First(), step.Last(), byStep[step.Key].ToFigures())),
        ];

        DateOnly StepOf(DateOnly day) =>
            length switch
            {
                <= MaxDays => day,
                <= MaxMonths * 31 => new DateOnly(day.Year, day.Month, 1),
                _ => new DateOnly(day.Year, 1, 1),
            };
    }
}
