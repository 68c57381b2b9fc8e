using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Portal.Core.Persistence.Migrations.Sqlite
{
    /// <inheritdoc />
    internal sealed partial class SignInsAndFileParts : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropPrimaryKey(
                name: "PK_SavedJobContents",
                table: "SavedJobContents");

            migrationBuilder.AddColumn<int>(
                name: "Part",
                table: "SavedJobContents",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddPrimaryKey(
                name: "PK_SavedJobContents",
                table: "SavedJobContents",
                columns: new[] { "SavedJobNumber", "Sha256", "Part" });

            migrationBuilder.CreateTable(
                name: "AnsweredSignIns",
                columns: table => new
                {
                    Hash = table.Column<string>(type: "TEXT", nullable: false),
                    Expires = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_AnsweredSignIns", x => x.Hash);
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "AnsweredSignIns");

            migrationBuilder.DropPrimaryKey(
                name: "PK_SavedJobContents",
                table: "SavedJobContents");

            migrationBuilder.DropColumn(
                name: "Part",
                table: "SavedJobContents");

            migrationBuilder.AddPrimaryKey(
                name: "PK_SavedJobContents",
                table: "SavedJobContents",
                columns: new[] { "SavedJobNumber", "Sha256" });
        }
    }
}
