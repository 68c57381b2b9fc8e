using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Portal.Core.Persistence.Migrations.Sqlite
{
    /// <inheritdoc />
    internal sealed partial class FileAreas : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "StorageRoot",
                table: "NodeHomes",
                type: "TEXT",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "StorageLock",
                columns: table => new
                {
                    Id = table.Column<int>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_StorageLock", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "StoredFiles",
                columns: table => new
                {
                    Key = table.Column<Guid>(type: "TEXT", nullable: false),
                    AreaKey = table.Column<string>(type: "TEXT", nullable: false),
                    Path = table.Column<string>(type: "TEXT", nullable: false),
                    FirstName = table.Column<string>(type: "TEXT", nullable: false),
                    State = table.Column<string>(type: "TEXT", nullable: false),
                    IsFolder = table.Column<bool>(type: "INTEGER", nullable: false),
                    Size = table.Column<long>(type: "INTEGER", nullable: false),
                    Modified = table.Column<long>(type: "INTEGER", nullable: false),
                    UploaderKey = table.Column<string>(type: "TEXT", nullable: true),
                    Replaces = table.Column<bool>(type: "INTEGER", nullable: false),
                    Orphaned = table.Column<long>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_StoredFiles", x => x.Key);
                });

            migrationBuilder.InsertData(
                table: "StorageLock",
                column: "Id",
                value: 1);

            migrationBuilder.CreateIndex(
                name: "IX_StoredFiles_AreaKey_Path",
                table: "StoredFiles",
                columns: new[] { "AreaKey", "Path" });

            migrationBuilder.CreateIndex(
                name: "IX_StoredFiles_State",
                table: "StoredFiles",
                column: "State");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "StorageLock");

            migrationBuilder.DropTable(
                name: "StoredFiles");

            migrationBuilder.DropColumn(
                name: "StorageRoot",
                table: "NodeHomes");
        }
    }
}
