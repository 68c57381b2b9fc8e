namespace Portal.E2E.Shell;

/// <param name="Path">Its ids are those of <see cref="Support.ExampleSite"/>.</param>
/// <param name="Shows">A selector for something that is there once the page has its data.</param>
internal sealed record SitePage(string Path, string Shows);

internal static class SitePages
{
    /// <summary>Every page, and each state of one that looks different. A new page gets a line here.</summary>
    public static readonly SitePage[] All =
    [
        new("", ".data-table"),
        new("submit", "[data-verdict=incomplete]"),
        new("submit?from=revenue", "[data-verdict=waits]"),
        new("jobs", ".data-table"),
        new("jobs/backfill", ".log-line"),
        new("jobs/backfill?tab=statistics", ".usage-chart >> visible=true"),
        new("jobs/forecast", "[data-fact=wait]"),
        new("jobs/export", ".log-line"),
        new("jobs/revenue?tab=files", ".files-file"),
        new("jobs/revenue?tab=files&path=orders.csv", ".job-tabs td >> text=Lisbon"),
        new("jobs/revenue/log?path=stdout", ".log-line"),
        new("jobs/rates", "[data-fact=due]"),
        new("jobs/ranking", ".job-graph"),
        new("batches/cities", ".row-cell"),
        new("batches/no-such-batch", ".empty-state"),
        new("jobs/no-such-job", ".empty-state"),
        new("saved", ".run-strip li"),
        new("saved/orders", ".job-graph"),
        new("saved/orders/edit", ".next-times"),
        new("saved/no-such-job", ".empty-state"),
        new("jobs/export/changes?since=revenue", ".difference"),
        new("files", ".stored-files"),
        new("files?path=data/orders.csv", ".stored-preview td"),
        new("usage", ".data-table"),
        new("workflows", ".panel >> text=Word count"),
        new("workflows/csv-analysis", "text=Column to group by"),
        new("clusters", ".data-table"),
        new("clusters/-/ranking", ".list-row"),
        new("clusters/prod", ".panel >> text=spark200"),
        new("clusters/prod/edit", ".panel input"),
        new("commands", ".data-table"),
        new("commands/spark200", ".panel"),
        new("commands/spark200/edit", ".panel input"),
        new("applications", ".data-table"),
        new("applications/spark", ".panel"),
        new("applications/spark/edit", ".panel input"),
        new("admin", ".panel"),
        new("admin/audit", ".panel >> text=spark200"),
        new("accounts", ".panel"),
        new("profile", ".share-add"),
        new("teams", ".data-table"),
        new("secrets", ".data-table"),
        new("tokens", ".data-table"),
        new("not-found", ".empty-state"),
    ];
}
