using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Portal.Core.Persistence.Migrations.Postgres
{
    /// <inheritdoc />
    internal sealed partial class AddAttemptsWaitsAndBatches : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<Guid>(
                name: "AttachmentsKey",
                table: "Jobs",
                type: "uuid",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "Attempt",
                table: "Jobs",
                type: "integer",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.AddColumn<long>(
                name: "BatchNumber",
                table: "Jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "FirstAttemptNumber",
                table: "Jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "IsAheadOfAll",
                table: "Jobs",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsAwaited",
                table: "Jobs",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsBatch",
                table: "Jobs",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "IsRetried",
                table: "Jobs",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "LastError",
                table: "Jobs",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<int>(
                name: "MaxAttempt",
                table: "Jobs",
                type: "integer",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.AddColumn<long>(
                name: "MovedUp",
                table: "Jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "ReviewAt",
                table: "Jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "RowNumber",
                table: "Jobs",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "SkippedFor",
                table: "Jobs",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<string>(
                name: "ActorRole",
                table: "JobDetails",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "BatchId",
                table: "JobDetails",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<string>(
                name: "Warnings",
                table: "JobDetails",
                type: "text",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "Batches",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false),
                    RowCount = table.Column<int>(type: "integer", nullable: false),
                    Columns = table.Column<string>(type: "text", nullable: false),
                    InputColumns = table.Column<string>(type: "text", nullable: false),
                    FileColumn = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    RowFiles = table.Column<string>(type: "text", nullable: false),
                    Parallel = table.Column<int>(type: "integer", nullable: true),
                    RowsInRound = table.Column<int>(type: "integer", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Batches", x => x.Number);
                    table.ForeignKey(
                        name: "FK_Batches_Jobs_Number",
                        column: x => x.Number,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "JobTransactionLock",
                columns: table => new
                {
                    Id = table.Column<int>(type: "integer", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobTransactionLock", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "JobWaits",
                columns: table => new
                {
                    WaiterNumber = table.Column<long>(type: "bigint", nullable: false),
                    AwaitedNumber = table.Column<long>(type: "bigint", nullable: false),
                    MustSucceed = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobWaits", x => new { x.WaiterNumber, x.AwaitedNumber });
                    table.ForeignKey(
                        name: "FK_JobWaits_Jobs_AwaitedNumber",
                        column: x => x.AwaitedNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                    table.ForeignKey(
                        name: "FK_JobWaits_Jobs_WaiterNumber",
                        column: x => x.WaiterNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "BatchRows",
                columns: table => new
                {
                    BatchNumber = table.Column<long>(type: "bigint", nullable: false),
                    Number = table.Column<int>(type: "integer", nullable: false),
                    Cells = table.Column<string>(type: "text", nullable: false),
                    State = table.Column<string>(type: "text", nullable: false),
                    Cause = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_BatchRows", x => new { x.BatchNumber, x.Number });
                    table.ForeignKey(
                        name: "FK_BatchRows_Batches_BatchNumber",
                        column: x => x.BatchNumber,
                        principalTable: "Batches",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.InsertData(
                table: "JobTransactionLock",
                column: "Id",
                value: 1);

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_BatchNumber_RowNumber_Attempt",
                table: "Jobs",
                columns: new[] { "BatchNumber", "RowNumber", "Attempt" },
                unique: true,
                filter: "\"BatchNumber\" IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_BatchNumber_State_ReviewAt",
                table: "Jobs",
                columns: new[] { "BatchNumber", "State", "ReviewAt" },
                filter: "\"BatchNumber\" IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_FirstAttemptNumber_Attempt",
                table: "Jobs",
                columns: new[] { "FirstAttemptNumber", "Attempt" },
                unique: true,
                filter: "\"FirstAttemptNumber\" IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_Folded",
                table: "Jobs",
                columns: new[] { "Created", "Number" },
                filter: "\"BatchNumber\" IS NULL AND NOT \"IsRetried\"");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_ReviewAt",
                table: "Jobs",
                column: "ReviewAt",
                filter: "\"ReviewAt\" IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_BatchRows_State_BatchNumber_Number",
                table: "BatchRows",
                columns: new[] { "State", "BatchNumber", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_JobWaits_AwaitedNumber",
                table: "JobWaits",
                column: "AwaitedNumber");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "BatchRows");

            migrationBuilder.DropTable(
                name: "JobTransactionLock");

            migrationBuilder.DropTable(
                name: "JobWaits");

            migrationBuilder.DropTable(
                name: "Batches");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_BatchNumber_RowNumber_Attempt",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_BatchNumber_State_ReviewAt",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_FirstAttemptNumber_Attempt",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_Folded",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_ReviewAt",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "AttachmentsKey",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "Attempt",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "BatchNumber",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "FirstAttemptNumber",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "IsAheadOfAll",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "IsAwaited",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "IsBatch",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "IsRetried",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "LastError",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "MaxAttempt",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "MovedUp",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "ReviewAt",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "RowNumber",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "SkippedFor",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "ActorRole",
                table: "JobDetails");

            migrationBuilder.DropColumn(
                name: "BatchId",
                table: "JobDetails");

            migrationBuilder.DropColumn(
                name: "Warnings",
                table: "JobDetails");
        }
    }
}
