using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Portal.Core.Persistence.Migrations.Postgres
{
    /// <inheritdoc />
    internal sealed partial class SavedJobs : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "HasAlerts",
                table: "Jobs",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "SavedJobNumber",
                table: "Jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "SlowSeconds",
                table: "Jobs",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "StarterKey",
                table: "Jobs",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<long>(
                name: "LogicalTime",
                table: "JobDetails",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "SavedRun",
                table: "JobDetails",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "Email",
                table: "Accounts",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.CreateTable(
                name: "AlertChannels",
                columns: table => new
                {
                    Name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Kind = table.Column<string>(type: "text", nullable: false),
                    IncludesLog = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_AlertChannels", x => x.Name);
                });

            migrationBuilder.CreateTable(
                name: "AlertDeliveries",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    Key = table.Column<Guid>(type: "uuid", nullable: false),
                    Target = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    OwnerKey = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    SeriesNumber = table.Column<long>(type: "bigint", nullable: true),
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: true),
                    Message = table.Column<string>(type: "text", nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Due = table.Column<long>(type: "bigint", nullable: true),
                    Sent = table.Column<long>(type: "bigint", nullable: true),
                    Fault = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_AlertDeliveries", x => x.Number);
                });

            migrationBuilder.CreateTable(
                name: "SavedJobs",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    Id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    FoldedName = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    OwnerKey = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    OwnerName = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    OfferedTo = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    Trust = table.Column<string>(type: "text", nullable: false),
                    Revision = table.Column<int>(type: "integer", nullable: false),
                    Definition = table.Column<string>(type: "text", nullable: false),
                    IsAutomatic = table.Column<bool>(type: "boolean", nullable: false),
                    NextTime = table.Column<long>(type: "bigint", nullable: true),
                    PausedFor = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    NeedsAdmin = table.Column<bool>(type: "boolean", nullable: false),
                    NeedsStep = table.Column<bool>(type: "boolean", nullable: false),
                    BackfillParallel = table.Column<int>(type: "integer", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedJobs", x => x.Number);
                });

            migrationBuilder.CreateTable(
                name: "SavedJobContents",
                columns: table => new
                {
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: false),
                    Sha256 = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Bytes = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedJobContents", x => new { x.SavedJobNumber, x.Sha256 });
                    table.ForeignKey(
                        name: "FK_SavedJobContents_SavedJobs_SavedJobNumber",
                        column: x => x.SavedJobNumber,
                        principalTable: "SavedJobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "SavedJobGrants",
                columns: table => new
                {
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: false),
                    GranteeKey = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    May = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    TeamKey = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    AccountKey = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedJobGrants", x => new { x.SavedJobNumber, x.GranteeKey, x.May });
                    table.ForeignKey(
                        name: "FK_SavedJobGrants_Accounts_AccountKey",
                        column: x => x.AccountKey,
                        principalTable: "Accounts",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                    table.ForeignKey(
                        name: "FK_SavedJobGrants_SavedJobs_SavedJobNumber",
                        column: x => x.SavedJobNumber,
                        principalTable: "SavedJobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                    table.ForeignKey(
                        name: "FK_SavedJobGrants_Teams_TeamKey",
                        column: x => x.TeamKey,
                        principalTable: "Teams",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "SavedJobLinks",
                columns: table => new
                {
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: false),
                    AfterNumber = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedJobLinks", x => new { x.SavedJobNumber, x.AfterNumber });
                    table.ForeignKey(
                        name: "FK_SavedJobLinks_SavedJobs_AfterNumber",
                        column: x => x.AfterNumber,
                        principalTable: "SavedJobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Restrict);
                    table.ForeignKey(
                        name: "FK_SavedJobLinks_SavedJobs_SavedJobNumber",
                        column: x => x.SavedJobNumber,
                        principalTable: "SavedJobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "SavedJobRevisions",
                columns: table => new
                {
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: false),
                    Revision = table.Column<int>(type: "integer", nullable: false),
                    Definition = table.Column<string>(type: "text", nullable: false),
                    Owner = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Author = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Note = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    At = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedJobRevisions", x => new { x.SavedJobNumber, x.Revision });
                    table.ForeignKey(
                        name: "FK_SavedJobRevisions_SavedJobs_SavedJobNumber",
                        column: x => x.SavedJobNumber,
                        principalTable: "SavedJobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "SavedRuns",
                columns: table => new
                {
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: false),
                    LogicalTime = table.Column<long>(type: "bigint", nullable: false),
                    Trigger = table.Column<string>(type: "text", nullable: false),
                    Stage = table.Column<string>(type: "text", nullable: false),
                    State = table.Column<string>(type: "text", nullable: false),
                    Message = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    JobNumber = table.Column<long>(type: "bigint", nullable: true),
                    JobId = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    Revision = table.Column<int>(type: "integer", nullable: true),
                    StarterKey = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    StarterName = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    Updated = table.Column<long>(type: "bigint", nullable: false),
                    IsSkippedForUpstream = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedRuns", x => new { x.SavedJobNumber, x.LogicalTime });
                    table.ForeignKey(
                        name: "FK_SavedRuns_Jobs_JobNumber",
                        column: x => x.JobNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.SetNull);
                    table.ForeignKey(
                        name: "FK_SavedRuns_SavedJobs_SavedJobNumber",
                        column: x => x.SavedJobNumber,
                        principalTable: "SavedJobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SavedJobNumber_Updated",
                table: "Jobs",
                columns: new[] { "SavedJobNumber", "Updated" },
                filter: "\"SavedJobNumber\" IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_AlertDeliveries_Due",
                table: "AlertDeliveries",
                column: "Due",
                filter: "\"Due\" IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_AlertDeliveries_Key",
                table: "AlertDeliveries",
                column: "Key",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_AlertDeliveries_SavedJobNumber_Number",
                table: "AlertDeliveries",
                columns: new[] { "SavedJobNumber", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_AlertDeliveries_SeriesNumber",
                table: "AlertDeliveries",
                column: "SeriesNumber");

            migrationBuilder.CreateIndex(
                name: "IX_AlertDeliveries_Target_Number",
                table: "AlertDeliveries",
                columns: new[] { "Target", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobGrants_AccountKey",
                table: "SavedJobGrants",
                column: "AccountKey");

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobGrants_TeamKey",
                table: "SavedJobGrants",
                column: "TeamKey");

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobLinks_AfterNumber",
                table: "SavedJobLinks",
                column: "AfterNumber");

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_FoldedName",
                table: "SavedJobs",
                column: "FoldedName");

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_Id",
                table: "SavedJobs",
                column: "Id",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_NeedsStep",
                table: "SavedJobs",
                column: "NeedsStep",
                filter: "\"NeedsStep\"");

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_PausedFor_IsAutomatic_OwnerKey",
                table: "SavedJobs",
                columns: new[] { "PausedFor", "IsAutomatic", "OwnerKey" });

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_PausedFor_NextTime",
                table: "SavedJobs",
                columns: new[] { "PausedFor", "NextTime" });

            migrationBuilder.CreateIndex(
                name: "IX_SavedRuns_JobNumber",
                table: "SavedRuns",
                column: "JobNumber");

            migrationBuilder.CreateIndex(
                name: "IX_SavedRuns_SavedJobNumber_Stage_LogicalTime",
                table: "SavedRuns",
                columns: new[] { "SavedJobNumber", "Stage", "LogicalTime" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "AlertChannels");

            migrationBuilder.DropTable(
                name: "AlertDeliveries");

            migrationBuilder.DropTable(
                name: "SavedJobContents");

            migrationBuilder.DropTable(
                name: "SavedJobGrants");

            migrationBuilder.DropTable(
                name: "SavedJobLinks");

            migrationBuilder.DropTable(
                name: "SavedJobRevisions");

            migrationBuilder.DropTable(
                name: "SavedRuns");

            migrationBuilder.DropTable(
                name: "SavedJobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_SavedJobNumber_Updated",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "HasAlerts",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "SavedJobNumber",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "SlowSeconds",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "StarterKey",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "LogicalTime",
                table: "JobDetails");

            migrationBuilder.DropColumn(
                name: "SavedRun",
                table: "JobDetails");

            migrationBuilder.DropColumn(
                name: "Email",
                table: "Accounts");
        }
    }
}
