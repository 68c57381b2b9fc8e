using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Portal.Core.Persistence.Migrations.Sqlite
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
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "CpuSeconds",
                table: "Jobs",
                type: "REAL",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsUsageCounted",
                table: "Jobs",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "MemoryExcess",
                table: "Jobs",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "PeakMemoryBytes",
                table: "Jobs",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "DailyUsage",
                columns: table => new
                {
                    Day = table.Column<DateOnly>(type: "TEXT", nullable: false),
                    Key = table.Column<Guid>(type: "TEXT", nullable: false),
                    OwnerKey = table.Column<string>(type: "TEXT", nullable: false),
                    OwnerName = table.Column<string>(type: "TEXT", nullable: false),
                    Teams = table.Column<string>(type: "TEXT", nullable: false),
                    ClusterId = table.Column<string>(type: "TEXT", nullable: true),
                    ClusterName = table.Column<string>(type: "TEXT", nullable: true),
                    CommandId = table.Column<string>(type: "TEXT", nullable: true),
                    CommandName = table.Column<string>(type: "TEXT", nullable: true),
                    Tag = table.Column<string>(type: "TEXT", nullable: true),
                    Sums_AskedMb = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_CpuMeasured = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_CpuSeconds = table.Column<double>(type: "REAL", nullable: false),
                    Sums_Failed = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_HighestPeakMb = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_Jobs = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_Launched = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_MeasuredAskedMb = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_MemoryMeasured = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_OverMemory = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_PeakMb = table.Column<long>(type: "INTEGER", nullable: false),
                    Sums_RunMs = table.Column<long>(type: "INTEGER", nullable: false)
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
