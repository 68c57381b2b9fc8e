using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Portal.Core.Persistence.Migrations.Postgres
{
    /// <inheritdoc />
    internal sealed partial class AddJobMemoryAndUsage : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "ClusterMemoryLimit",
                table: "Jobs",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "CpuSeconds",
                table: "Jobs",
                type: "double precision",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsUsageCounted",
                table: "Jobs",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "MemoryExcess",
                table: "Jobs",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "PeakMemoryBytes",
                table: "Jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "DailyUsage",
                columns: table => new
                {
                    Day = table.Column<DateOnly>(type: "date", nullable: false),
                    Key = table.Column<Guid>(type: "uuid", nullable: false),
                    OwnerKey = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    OwnerName = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Teams = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    ClusterId = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    ClusterName = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    CommandId = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    CommandName = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    Tag = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    Sums_AskedMb = table.Column<long>(type: "bigint", nullable: false),
                    Sums_CpuMeasured = table.Column<long>(type: "bigint", nullable: false),
                    Sums_CpuSeconds = table.Column<double>(type: "double precision", nullable: false),
                    Sums_Failed = table.Column<long>(type: "bigint", nullable: false),
                    Sums_HighestPeakMb = table.Column<long>(type: "bigint", nullable: false),
                    Sums_Jobs = table.Column<long>(type: "bigint", nullable: false),
                    Sums_Launched = table.Column<long>(type: "bigint", nullable: false),
                    Sums_MeasuredAskedMb = table.Column<long>(type: "bigint", nullable: false),
                    Sums_MemoryMeasured = table.Column<long>(type: "bigint", nullable: false),
                    Sums_OverMemory = table.Column<long>(type: "bigint", nullable: false),
                    Sums_PeakMb = table.Column<long>(type: "bigint", nullable: false),
                    Sums_RunMs = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_DailyUsage", x => new { x.Day, x.Key });
                });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_AwaitsUsage",
                table: "Jobs",
                column: "Number",
                filter: "NOT \"IsUsageCounted\" AND \"RunMs\" IS NOT NULL");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "DailyUsage");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_AwaitsUsage",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "ClusterMemoryLimit",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "CpuSeconds",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "IsUsageCounted",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "MemoryExcess",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "PeakMemoryBytes",
                table: "Jobs");
        }
    }
}
