using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Portal.Core.Persistence.Migrations.Postgres
{
    /// <inheritdoc />
    internal sealed partial class SortNames : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "IX_Jobs_ClusterName_Created_Number",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_CommandName_Created_Number",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_Name_Created_Number",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_User_Created_Number",
                table: "Jobs");

            migrationBuilder.AddColumn<string>(
                name: "SortClusterName",
                table: "Jobs",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<string>(
                name: "SortCommandName",
                table: "Jobs",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<string>(
                name: "SortName",
                table: "Jobs",
                type: "text",
                nullable: false,
                defaultValue: "",
                collation: "C");

            migrationBuilder.AddColumn<string>(
                name: "SortUser",
                table: "Jobs",
                type: "text",
                nullable: false,
                defaultValue: "",
                collation: "C");

            migrationBuilder.Sql(
                """
                UPDATE "Jobs" SET "SortName" = lower("Name"), "SortUser" = lower("User"),
                  "SortClusterName" = lower("ClusterName"), "SortCommandName" = lower("CommandName");
                UPDATE "JobTerms" SET "Name" = lower("Name") WHERE "Name" <> lower("Name");
                """);

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortClusterName_Created_Number_ClusterName",
                table: "Jobs",
                columns: new[] { "SortClusterName", "Created", "Number", "ClusterName" },
                descending: new[] { false, true, true, false });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortCommandName_Created_Number_CommandName",
                table: "Jobs",
                columns: new[] { "SortCommandName", "Created", "Number", "CommandName" },
                descending: new[] { false, true, true, false });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortName_Created_Number_Name",
                table: "Jobs",
                columns: new[] { "SortName", "Created", "Number", "Name" },
                descending: new[] { false, true, true, false });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortUser_Created_Number_User",
                table: "Jobs",
                columns: new[] { "SortUser", "Created", "Number", "User" },
                descending: new[] { false, true, true, false });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "IX_Jobs_SortClusterName_Created_Number_ClusterName",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_SortCommandName_Created_Number_CommandName",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_SortName_Created_Number_Name",
                table: "Jobs");

            migrationBuilder.DropIndex(
                name: "IX_Jobs_SortUser_Created_Number_User",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "SortClusterName",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "SortCommandName",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "SortName",
                table: "Jobs");

            migrationBuilder.DropColumn(
                name: "SortUser",
                table: "Jobs");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_ClusterName_Created_Number",
                table: "Jobs",
                columns: new[] { "ClusterName", "Created", "Number" },
                descending: new[] { false, true, true });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_CommandName_Created_Number",
                table: "Jobs",
                columns: new[] { "CommandName", "Created", "Number" },
                descending: new[] { false, true, true });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_Name_Created_Number",
                table: "Jobs",
                columns: new[] { "Name", "Created", "Number" },
                descending: new[] { false, true, true });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_User_Created_Number",
                table: "Jobs",
                columns: new[] { "User", "Created", "Number" },
                descending: new[] { false, true, true });
        }
    }
}
