using Portal.Core.Access;

namespace Portal.Core.Usage;

/// <summary>Groups the usage in a scope into the lines of a report.</summary>
internal static class UsageLines
{
    public static async Task<List<UsageLine>> ReadAsync(UsageScope scope, UsageGrouping by, Caller caller)
    {
        var jobs = scope.Rows.Where(row => row.Tag == null);
        var lines = by switch
        {
            UsageGrouping.User => ByLatestName(
                await jobs.SumByAsync(row => new Label { Id = row.OwnerKey, Name = row.OwnerName }),
                showIds: false
            ),
            UsageGrouping.Cluster => ByLatestName(
                await jobs.SumByAsync(row => new Label { Id = row.ClusterId, Name = row.ClusterName }),
                showIds: true
            ),
            UsageGrouping.Command => ByLatestName(
                await jobs.SumByAsync(row => new Label { Id = row.CommandId, Name = row.CommandName }),
                showIds: true
            ),
            UsageGrouping.Team => await ByTeamAsync(jobs, scope, caller),
            UsageGrouping.Tag => await ByTagAsync(scope.Rows),
        };
        return
        [
            .. lines
                .OrderByDescending(line => line.Figures.RunSeconds)
                .ThenBy(line => line.Name, StringComparer.Ordinal),
        ];
    }

    /// <summary>What was renamed is one line.</summary>
    /// <param name="showIds">Adds the id where two have one name, as two versions of a command do.</param>
    private static IEnumerable<UsageLine> ByLatestName(List<UsagePart<Label>> parts, bool showIds)
    {
        var groups = parts
            .GroupBy(part => part.Key.Id)
            .Select(group => (Label: group.MaxBy(part => part.LastDay)!.Key, Figures: group.ToFigures()))
            .ToList();
        var byName = groups.ToLookup(group => group.Label.Name);
        foreach (var (label, figures) in groups)
        {
            var needsId = showIds && byName[label.Name].Count() > 1;
            yield return new UsageLine(needsId ? $"{label.Name} ({label.Id})" : label.Name, figures);
        }
    }

    private static async Task<IEnumerable<UsageLine>> ByTagAsync(IQueryable<UsageRow> rows)
    {
        var parts = await rows.Where(row => row.Tag != null).SumByAsync(row => row.Tag);
        return parts.Select(part => new UsageLine(
            part.Key == UsageRow.Untagged ? null : part.Key,
            UsageFigures.Of(part.Sums)
        ));
    }

    private static async Task<IEnumerable<UsageLine>> ByTeamAsync(
        IQueryable<UsageRow> jobs,
        UsageScope scope,
        Caller caller
    )
    {
        var parts = await jobs.SumByAsync(row => new { row.Teams, row.OwnerKey });
        return parts
            .SelectMany(
                part => TeamNamesOf(UsageRow.ParseTeams(part.Key.Teams), part.Key.OwnerKey, scope, caller),
                (part, name) => (Name: name, Part: part)
            )
            .GroupBy(entry => entry.Name, entry => entry.Part)
            .Select(team => new UsageLine(team.Key, team.ToFigures())
            {
                IsCurrentTeam = scope.Teams.Any(known => known.Name == team.Key),
            });
    }

    /// <summary>The lines that a job counts in. A part of a team's usage never passes for the whole.</summary>
    private static IEnumerable<string?> TeamNamesOf(Identity[] teams, string ownerKey, UsageScope scope, Caller caller)
    {
        if (teams.Length == 0)
            yield return null;

        foreach (var team in teams.Where(team => scope.ChosenTeam is null || scope.ChosenTeam.Key == team.Key))
        {
            if (scope.Teams.FirstOrDefault(known => known.Key == team.Key) is { } current)
                yield return current.Name;
            else if (caller.IsAdmin)
                yield return $"{team.Name} (deleted)";
            else if (ownerKey == caller.Key)
                yield return $"{team.Name} (your own jobs)";
        }
    }

    private sealed record Label
    {
        public string? Id { get; init; }

        public string? Name { get; init; }
    }
}
