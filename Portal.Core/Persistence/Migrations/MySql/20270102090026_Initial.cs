using System;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Portal.Core.Persistence.Migrations.MySql
{
    /// <inheritdoc />
    internal sealed partial class Initial : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "Accounts",
                columns: table => new
                {
                    Key = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    FoldedName = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    IsService = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    Role = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: true),
                    LastSignIn = table.Column<long>(type: "bigint", nullable: true),
                    Email = table.Column<string>(type: "longtext", nullable: true),
                    Groups = table.Column<string>(type: "longtext", nullable: true),
                    DefaultShares = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Accounts", x => x.Key);
                });

            migrationBuilder.CreateTable(
                name: "ActiveSecretKey",
                columns: table => new
                {
                    Id = table.Column<int>(type: "int", nullable: false),
                    KeyId = table.Column<string>(type: "longtext", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_ActiveSecretKey", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "AlertChannels",
                columns: table => new
                {
                    Name = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Kind = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    IncludesLog = table.Column<bool>(type: "tinyint(1)", nullable: false)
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
                        .Annotation("MySql:ValueGenerationStrategy", MySqlValueGenerationStrategy.IdentityColumn),
                    Key = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    Target = table.Column<string>(type: "longtext", nullable: false),
                    OwnerKey = table.Column<string>(type: "longtext", nullable: false),
                    SeriesNumber = table.Column<long>(type: "bigint", nullable: true),
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: true),
                    Message = table.Column<string>(type: "longtext", nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Due = table.Column<long>(type: "bigint", nullable: true),
                    Sent = table.Column<long>(type: "bigint", nullable: true),
                    Fault = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_AlertDeliveries", x => x.Number);
                });

            migrationBuilder.CreateTable(
                name: "AnsweredSignIns",
                columns: table => new
                {
                    Hash = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Expires = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_AnsweredSignIns", x => x.Hash);
                });

            migrationBuilder.CreateTable(
                name: "Applications",
                columns: table => new
                {
                    Id = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Status = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Type = table.Column<string>(type: "longtext", nullable: true),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    User = table.Column<string>(type: "longtext", nullable: false),
                    Version = table.Column<string>(type: "longtext", nullable: false),
                    Description = table.Column<string>(type: "longtext", nullable: true),
                    Metadata = table.Column<string>(type: "longtext", nullable: true),
                    Tags = table.Column<string>(type: "longtext", nullable: false),
                    SetupFile = table.Column<string>(type: "longtext", nullable: true),
                    Configs = table.Column<string>(type: "longtext", nullable: false),
                    Dependencies = table.Column<string>(type: "longtext", nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Updated = table.Column<long>(type: "bigint", nullable: false),
                    Revision = table.Column<int>(type: "int", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Applications", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "AttachmentChunks",
                columns: table => new
                {
                    JobKey = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    Name = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Offset = table.Column<long>(type: "bigint", nullable: false),
                    Bytes = table.Column<byte[]>(type: "longblob", nullable: false),
                    Stored = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_AttachmentChunks", x => new { x.JobKey, x.Name, x.Offset });
                });

            migrationBuilder.CreateTable(
                name: "Audit",
                columns: table => new
                {
                    Id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("MySql:ValueGenerationStrategy", MySqlValueGenerationStrategy.IdentityColumn),
                    At = table.Column<long>(type: "bigint", nullable: false),
                    User = table.Column<string>(type: "longtext", nullable: false),
                    UserKey = table.Column<string>(type: "longtext", nullable: false),
                    Action = table.Column<string>(type: "longtext", nullable: false),
                    Kind = table.Column<string>(type: "longtext", nullable: false),
                    Subject = table.Column<string>(type: "longtext", nullable: false),
                    Note = table.Column<string>(type: "longtext", nullable: true),
                    Before = table.Column<string>(type: "longtext", nullable: true),
                    After = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Audit", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "Clusters",
                columns: table => new
                {
                    Id = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Status = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Rank = table.Column<int>(type: "int", nullable: true),
                    CommandIds = table.Column<string>(type: "longtext", nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    User = table.Column<string>(type: "longtext", nullable: false),
                    Version = table.Column<string>(type: "longtext", nullable: false),
                    Description = table.Column<string>(type: "longtext", nullable: true),
                    Metadata = table.Column<string>(type: "longtext", nullable: true),
                    Tags = table.Column<string>(type: "longtext", nullable: false),
                    SetupFile = table.Column<string>(type: "longtext", nullable: true),
                    Configs = table.Column<string>(type: "longtext", nullable: false),
                    Dependencies = table.Column<string>(type: "longtext", nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Updated = table.Column<long>(type: "bigint", nullable: false),
                    Revision = table.Column<int>(type: "int", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Clusters", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "Commands",
                columns: table => new
                {
                    Id = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Status = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Executable = table.Column<string>(type: "longtext", nullable: false),
                    ExecutableParts = table.Column<string>(type: "longtext", nullable: false),
                    CheckDelay = table.Column<long>(type: "bigint", nullable: false),
                    MemoryMb = table.Column<int>(type: "int", nullable: true),
                    Runtime = table.Column<string>(type: "longtext", nullable: false),
                    ClusterCriteria = table.Column<string>(type: "longtext", nullable: false),
                    ApplicationIds = table.Column<string>(type: "longtext", nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    User = table.Column<string>(type: "longtext", nullable: false),
                    Version = table.Column<string>(type: "longtext", nullable: false),
                    Description = table.Column<string>(type: "longtext", nullable: true),
                    Metadata = table.Column<string>(type: "longtext", nullable: true),
                    Tags = table.Column<string>(type: "longtext", nullable: false),
                    SetupFile = table.Column<string>(type: "longtext", nullable: true),
                    Configs = table.Column<string>(type: "longtext", nullable: false),
                    Dependencies = table.Column<string>(type: "longtext", nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Updated = table.Column<long>(type: "bigint", nullable: false),
                    Revision = table.Column<int>(type: "int", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Commands", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "DailyUsage",
                columns: table => new
                {
                    Day = table.Column<DateOnly>(type: "date", nullable: false),
                    Key = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    OwnerKey = table.Column<string>(type: "longtext", nullable: false),
                    OwnerName = table.Column<string>(type: "longtext", nullable: false),
                    Teams = table.Column<string>(type: "longtext", nullable: false),
                    ClusterId = table.Column<string>(type: "longtext", nullable: true),
                    ClusterName = table.Column<string>(type: "longtext", nullable: true),
                    CommandId = table.Column<string>(type: "longtext", nullable: true),
                    CommandName = table.Column<string>(type: "longtext", nullable: true),
                    Tag = table.Column<string>(type: "longtext", nullable: true),
                    Sums_AskedMb = table.Column<long>(type: "bigint", nullable: false),
                    Sums_CpuMeasured = table.Column<long>(type: "bigint", nullable: false),
                    Sums_CpuSeconds = table.Column<double>(type: "double", nullable: false),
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

            migrationBuilder.CreateTable(
                name: "JobTallies",
                columns: table => new
                {
                    Period = table.Column<string>(type: "varchar(50)", maxLength: 50, nullable: false),
                    OwnerKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Step = table.Column<long>(type: "bigint", nullable: false),
                    Tally = table.Column<string>(type: "longtext", nullable: false),
                    Version = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobTallies", x => new { x.Period, x.OwnerKey, x.Step });
                });

            migrationBuilder.CreateTable(
                name: "JobTransactionLock",
                columns: table => new
                {
                    Id = table.Column<int>(type: "int", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobTransactionLock", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "Jobs",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("MySql:ValueGenerationStrategy", MySqlValueGenerationStrategy.IdentityColumn),
                    Attempt = table.Column<int>(type: "int", nullable: false, defaultValue: 1),
                    MaxAttempt = table.Column<int>(type: "int", nullable: false, defaultValue: 1),
                    FirstAttemptNumber = table.Column<long>(type: "bigint", nullable: true),
                    IsRetried = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    IsBatch = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    BatchNumber = table.Column<long>(type: "bigint", nullable: true),
                    RowNumber = table.Column<int>(type: "int", nullable: true),
                    AttachmentsKey = table.Column<Guid>(type: "char(36)", nullable: true, collation: "ascii_general_ci"),
                    LastError = table.Column<string>(type: "longtext", nullable: true),
                    Id = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    Key = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    Version = table.Column<string>(type: "longtext", nullable: false),
                    User = table.Column<string>(type: "longtext", nullable: false),
                    OwnerKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    SharedWith = table.Column<string>(type: "longtext", nullable: true),
                    Grouping = table.Column<string>(type: "longtext", nullable: true),
                    GroupingInstance = table.Column<string>(type: "longtext", nullable: true),
                    ClusterId = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    ClusterName = table.Column<string>(type: "longtext", nullable: true),
                    CommandId = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    CommandName = table.Column<string>(type: "longtext", nullable: true),
                    MemoryMb = table.Column<int>(type: "int", nullable: true),
                    ClusterMemoryLimit = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: true),
                    MemoryExcess = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: true),
                    PeakMemoryBytes = table.Column<long>(type: "bigint", nullable: true),
                    CpuSeconds = table.Column<double>(type: "double", nullable: true),
                    TimeoutSeconds = table.Column<int>(type: "int", nullable: false),
                    State = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Message = table.Column<string>(type: "longtext", nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Updated = table.Column<long>(type: "bigint", nullable: false),
                    Started = table.Column<long>(type: "bigint", nullable: true),
                    Finished = table.Column<long>(type: "bigint", nullable: true),
                    HostName = table.Column<string>(type: "longtext", nullable: false),
                    NodeId = table.Column<string>(type: "longtext", nullable: true),
                    Executor = table.Column<string>(type: "longtext", nullable: false),
                    Handle = table.Column<string>(type: "longtext", nullable: true),
                    ExitCode = table.Column<int>(type: "int", nullable: true),
                    FailedIn = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: true),
                    StdoutBytes = table.Column<long>(type: "bigint", nullable: true),
                    StderrBytes = table.Column<long>(type: "bigint", nullable: true),
                    ArchiveLocation = table.Column<string>(type: "longtext", nullable: true),
                    HasFolder = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    IsArchived = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    IsWorkflowRun = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    SortName = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    SortUser = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    SortClusterName = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    SortCommandName = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    WaitMs = table.Column<long>(type: "bigint", nullable: true),
                    RunMs = table.Column<long>(type: "bigint", nullable: true),
                    AwaitsTally = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    IsUsageCounted = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    ReviewAt = table.Column<long>(type: "bigint", nullable: true),
                    IsAwaited = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    SkippedFor = table.Column<string>(type: "longtext", nullable: true),
                    MovedUp = table.Column<long>(type: "bigint", nullable: true),
                    IsAheadOfAll = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    HasAlerts = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    SlowSeconds = table.Column<int>(type: "int", nullable: true),
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: true),
                    StarterKey = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Jobs", x => x.Number);
                });

            migrationBuilder.CreateTable(
                name: "NodeHomes",
                columns: table => new
                {
                    NodeId = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Machine = table.Column<string>(type: "longtext", nullable: false),
                    Folder = table.Column<string>(type: "longtext", nullable: false),
                    FolderId = table.Column<string>(type: "longtext", nullable: false),
                    DatabaseId = table.Column<string>(type: "longtext", nullable: false),
                    JobsRoot = table.Column<string>(type: "longtext", nullable: false),
                    ArchiveRoot = table.Column<string>(type: "longtext", nullable: false),
                    StorageRoot = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_NodeHomes", x => x.NodeId);
                });

            migrationBuilder.CreateTable(
                name: "Nodes",
                columns: table => new
                {
                    Id = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    Url = table.Column<string>(type: "longtext", nullable: false),
                    Beat = table.Column<long>(type: "bigint", nullable: false),
                    LastSeen = table.Column<long>(type: "bigint", nullable: false),
                    IsLeader = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    IsDraining = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    IsSilent = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    Running = table.Column<int>(type: "int", nullable: false),
                    MaxRunning = table.Column<int>(type: "int", nullable: false),
                    MemoryUsedMb = table.Column<long>(type: "bigint", nullable: false),
                    MemoryBudgetMb = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Nodes", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "QueuePause",
                columns: table => new
                {
                    Id = table.Column<int>(type: "int", nullable: false),
                    By = table.Column<string>(type: "longtext", nullable: false),
                    Since = table.Column<long>(type: "bigint", nullable: false),
                    Reason = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_QueuePause", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "RegistryVersion",
                columns: table => new
                {
                    Id = table.Column<int>(type: "int", nullable: false)
                        .Annotation("MySql:ValueGenerationStrategy", MySqlValueGenerationStrategy.IdentityColumn),
                    Edits = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_RegistryVersion", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "SavedJobs",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("MySql:ValueGenerationStrategy", MySqlValueGenerationStrategy.IdentityColumn),
                    Id = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    FoldedName = table.Column<string>(type: "longtext", nullable: false),
                    OwnerKey = table.Column<string>(type: "longtext", nullable: false),
                    OwnerName = table.Column<string>(type: "longtext", nullable: false),
                    OfferedTo = table.Column<string>(type: "longtext", nullable: true),
                    Trust = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Revision = table.Column<int>(type: "int", nullable: false),
                    Definition = table.Column<string>(type: "longtext", nullable: false),
                    IsAutomatic = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    NextTime = table.Column<long>(type: "bigint", nullable: true),
                    PausedFor = table.Column<string>(type: "longtext", nullable: true),
                    NeedsAdmin = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    NeedsStep = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    BackfillParallel = table.Column<int>(type: "int", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedJobs", x => x.Number);
                });

            migrationBuilder.CreateTable(
                name: "SharedSecrets",
                columns: table => new
                {
                    Name = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Value = table.Column<string>(type: "longtext", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SharedSecrets", x => x.Name);
                });

            migrationBuilder.CreateTable(
                name: "StorageLock",
                columns: table => new
                {
                    Id = table.Column<int>(type: "int", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_StorageLock", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "StoredFiles",
                columns: table => new
                {
                    Key = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    AreaKey = table.Column<string>(type: "longtext", nullable: false),
                    Path = table.Column<string>(type: "longtext", nullable: false),
                    FirstName = table.Column<string>(type: "longtext", nullable: false),
                    State = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    IsFolder = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    Size = table.Column<long>(type: "bigint", nullable: false),
                    Modified = table.Column<long>(type: "bigint", nullable: false),
                    UploaderKey = table.Column<string>(type: "longtext", nullable: true),
                    Replaces = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    Orphaned = table.Column<long>(type: "bigint", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_StoredFiles", x => x.Key);
                });

            migrationBuilder.CreateTable(
                name: "Teams",
                columns: table => new
                {
                    Key = table.Column<string>(type: "varchar(50)", maxLength: 50, nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    FoldedName = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Teams", x => x.Key);
                });

            migrationBuilder.CreateTable(
                name: "WorkflowPackages",
                columns: table => new
                {
                    Id = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    LastUsed = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_WorkflowPackages", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "Workflows",
                columns: table => new
                {
                    Id = table.Column<string>(type: "varchar(50)", maxLength: 50, nullable: false),
                    Version = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    Category = table.Column<string>(type: "longtext", nullable: false),
                    Description = table.Column<string>(type: "longtext", nullable: true),
                    IsDataset = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    WhyNotRunnable = table.Column<string>(type: "longtext", nullable: true),
                    Warnings = table.Column<string>(type: "longtext", nullable: false),
                    Manifest = table.Column<string>(type: "longtext", nullable: false),
                    Package = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    Enabled = table.Column<bool>(type: "tinyint(1)", nullable: false),
                    Source = table.Column<string>(type: "longtext", nullable: false),
                    Installed = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Workflows", x => new { x.Id, x.Version });
                });

            migrationBuilder.CreateTable(
                name: "Sessions",
                columns: table => new
                {
                    Hash = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Expires = table.Column<long>(type: "bigint", nullable: false),
                    TokenHash = table.Column<string>(type: "longtext", nullable: true),
                    AccountKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    Claims = table.Column<string>(type: "longtext", nullable: true),
                    IdToken = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Sessions", x => x.Hash);
                    table.ForeignKey(
                        name: "FK_Sessions_Accounts_AccountKey",
                        column: x => x.AccountKey,
                        principalTable: "Accounts",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "Tokens",
                columns: table => new
                {
                    Id = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    Hash = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    OwnerKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Role = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Expires = table.Column<long>(type: "bigint", nullable: false),
                    LastUsed = table.Column<long>(type: "bigint", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Tokens", x => x.Id);
                    table.ForeignKey(
                        name: "FK_Tokens_Accounts_OwnerKey",
                        column: x => x.OwnerKey,
                        principalTable: "Accounts",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "Batches",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false),
                    RowCount = table.Column<int>(type: "int", nullable: false),
                    Columns = table.Column<string>(type: "longtext", nullable: false),
                    InputColumns = table.Column<string>(type: "longtext", nullable: false),
                    FileColumn = table.Column<string>(type: "longtext", nullable: true),
                    RowFiles = table.Column<string>(type: "longtext", nullable: false),
                    Parallel = table.Column<int>(type: "int", nullable: true),
                    RowsInRound = table.Column<int>(type: "int", nullable: false)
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
                name: "FollowUps",
                columns: table => new
                {
                    JobNumber = table.Column<long>(type: "bigint", nullable: false),
                    Kind = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Due = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_FollowUps", x => new { x.JobNumber, x.Kind });
                    table.ForeignKey(
                        name: "FK_FollowUps_Jobs_JobNumber",
                        column: x => x.JobNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "JobDetails",
                columns: table => new
                {
                    JobNumber = table.Column<long>(type: "bigint", nullable: false),
                    Request = table.Column<string>(type: "longtext", nullable: false),
                    Placement = table.Column<string>(type: "longtext", nullable: true),
                    Candidates = table.Column<string>(type: "longtext", nullable: false),
                    CommandLine = table.Column<string>(type: "longtext", nullable: true),
                    Attachments = table.Column<string>(type: "longtext", nullable: false),
                    Origin = table.Column<string>(type: "longtext", nullable: false),
                    Actor = table.Column<string>(type: "longtext", nullable: true),
                    ActorRole = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: true),
                    Source = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: true),
                    Trust = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Secrets = table.Column<string>(type: "longtext", nullable: true),
                    Warnings = table.Column<string>(type: "longtext", nullable: true),
                    BatchId = table.Column<string>(type: "longtext", nullable: true),
                    SavedRun = table.Column<string>(type: "longtext", nullable: true),
                    LogicalTime = table.Column<long>(type: "bigint", nullable: true),
                    VariableTypes = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobDetails", x => x.JobNumber);
                    table.ForeignKey(
                        name: "FK_JobDetails_Jobs_JobNumber",
                        column: x => x.JobNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "JobHistory",
                columns: table => new
                {
                    Id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("MySql:ValueGenerationStrategy", MySqlValueGenerationStrategy.IdentityColumn),
                    State = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Reason = table.Column<string>(type: "longtext", nullable: false),
                    At = table.Column<long>(type: "bigint", nullable: false),
                    JobNumber = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobHistory", x => x.Id);
                    table.ForeignKey(
                        name: "FK_JobHistory_Jobs_JobNumber",
                        column: x => x.JobNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "JobTerms",
                columns: table => new
                {
                    JobNumber = table.Column<long>(type: "bigint", nullable: false),
                    Kind = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Text = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Created = table.Column<long>(type: "bigint", nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    SharedStart = table.Column<int>(type: "int", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobTerms", x => new { x.JobNumber, x.Kind, x.Text });
                    table.ForeignKey(
                        name: "FK_JobTerms_Jobs_JobNumber",
                        column: x => x.JobNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "JobUsage",
                columns: table => new
                {
                    JobNumber = table.Column<long>(type: "bigint", nullable: false),
                    Usage = table.Column<string>(type: "longtext", nullable: false),
                    Streams = table.Column<string>(type: "longtext", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_JobUsage", x => x.JobNumber);
                    table.ForeignKey(
                        name: "FK_JobUsage_Jobs_JobNumber",
                        column: x => x.JobNumber,
                        principalTable: "Jobs",
                        principalColumn: "Number",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "JobWaits",
                columns: table => new
                {
                    WaiterNumber = table.Column<long>(type: "bigint", nullable: false),
                    AwaitedNumber = table.Column<long>(type: "bigint", nullable: false),
                    MustSucceed = table.Column<bool>(type: "tinyint(1)", nullable: false)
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
                name: "SavedJobContents",
                columns: table => new
                {
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: false),
                    Sha256 = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Part = table.Column<int>(type: "int", nullable: false),
                    Bytes = table.Column<byte[]>(type: "longblob", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_SavedJobContents", x => new { x.SavedJobNumber, x.Sha256, x.Part });
                    table.ForeignKey(
                        name: "FK_SavedJobContents_SavedJobs_SavedJobNumber",
                        column: x => x.SavedJobNumber,
                        principalTable: "SavedJobs",
                        principalColumn: "Number",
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
                    Revision = table.Column<int>(type: "int", nullable: false),
                    Definition = table.Column<string>(type: "longtext", nullable: false),
                    Owner = table.Column<string>(type: "longtext", nullable: false),
                    Author = table.Column<string>(type: "longtext", nullable: false),
                    Note = table.Column<string>(type: "longtext", nullable: true),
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
                    Trigger = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Stage = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    State = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Message = table.Column<string>(type: "longtext", nullable: false),
                    JobNumber = table.Column<long>(type: "bigint", nullable: true),
                    JobId = table.Column<string>(type: "longtext", nullable: true),
                    Revision = table.Column<int>(type: "int", nullable: true),
                    StarterKey = table.Column<string>(type: "longtext", nullable: true),
                    StarterName = table.Column<string>(type: "longtext", nullable: true),
                    Updated = table.Column<long>(type: "bigint", nullable: false),
                    IsSkippedForUpstream = table.Column<bool>(type: "tinyint(1)", nullable: false)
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

            migrationBuilder.CreateTable(
                name: "SavedJobGrants",
                columns: table => new
                {
                    SavedJobNumber = table.Column<long>(type: "bigint", nullable: false),
                    GranteeKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    May = table.Column<string>(type: "varchar(50)", maxLength: 50, nullable: false),
                    TeamKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    AccountKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true)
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
                name: "Secrets",
                columns: table => new
                {
                    Key = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false),
                    Name = table.Column<string>(type: "longtext", nullable: false),
                    OwnerKind = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    OwnerId = table.Column<string>(type: "longtext", nullable: false),
                    AccountKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    TeamKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: true),
                    KeyId = table.Column<string>(type: "longtext", nullable: false),
                    Ciphertext = table.Column<byte[]>(type: "longblob", nullable: false),
                    Updated = table.Column<long>(type: "bigint", nullable: false),
                    UpdatedBy = table.Column<string>(type: "longtext", nullable: false),
                    LastUsed = table.Column<long>(type: "bigint", nullable: true),
                    LastJobId = table.Column<string>(type: "longtext", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Secrets", x => x.Key);
                    table.ForeignKey(
                        name: "FK_Secrets_Accounts_AccountKey",
                        column: x => x.AccountKey,
                        principalTable: "Accounts",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                    table.ForeignKey(
                        name: "FK_Secrets_Teams_TeamKey",
                        column: x => x.TeamKey,
                        principalTable: "Teams",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Restrict);
                });

            migrationBuilder.CreateTable(
                name: "TeamGroups",
                columns: table => new
                {
                    TeamKey = table.Column<string>(type: "varchar(50)", maxLength: 50, nullable: false),
                    Name = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_TeamGroups", x => new { x.TeamKey, x.Name });
                    table.ForeignKey(
                        name: "FK_TeamGroups_Teams_TeamKey",
                        column: x => x.TeamKey,
                        principalTable: "Teams",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "TeamMembers",
                columns: table => new
                {
                    TeamKey = table.Column<string>(type: "varchar(50)", maxLength: 50, nullable: false),
                    AccountKey = table.Column<string>(type: "varchar(680)", maxLength: 680, nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_TeamMembers", x => new { x.TeamKey, x.AccountKey });
                    table.ForeignKey(
                        name: "FK_TeamMembers_Accounts_AccountKey",
                        column: x => x.AccountKey,
                        principalTable: "Accounts",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                    table.ForeignKey(
                        name: "FK_TeamMembers_Teams_TeamKey",
                        column: x => x.TeamKey,
                        principalTable: "Teams",
                        principalColumn: "Key",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "WorkflowPackageChunks",
                columns: table => new
                {
                    Package = table.Column<Guid>(type: "char(36)", nullable: false, collation: "ascii_general_ci"),
                    Number = table.Column<int>(type: "int", nullable: false),
                    Bytes = table.Column<byte[]>(type: "longblob", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_WorkflowPackageChunks", x => new { x.Package, x.Number });
                    table.ForeignKey(
                        name: "FK_WorkflowPackageChunks_WorkflowPackages_Package",
                        column: x => x.Package,
                        principalTable: "WorkflowPackages",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "BatchRows",
                columns: table => new
                {
                    BatchNumber = table.Column<long>(type: "bigint", nullable: false),
                    Number = table.Column<int>(type: "int", nullable: false),
                    Cells = table.Column<string>(type: "longtext", nullable: false),
                    State = table.Column<string>(type: "varchar(24)", maxLength: 24, nullable: false),
                    Cause = table.Column<string>(type: "longtext", nullable: true)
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
                table: "ActiveSecretKey",
                columns: new[] { "Id", "KeyId" },
                values: new object[] { 1, "" });

            migrationBuilder.InsertData(
                table: "JobTransactionLock",
                column: "Id",
                value: 1);

            migrationBuilder.InsertData(
                table: "RegistryVersion",
                columns: new[] { "Id", "Edits" },
                values: new object[] { 1, 0L });

            migrationBuilder.InsertData(
                table: "StorageLock",
                column: "Id",
                value: 1);

            migrationBuilder.CreateIndex(
                name: "IX_Accounts_FoldedName",
                table: "Accounts",
                column: "FoldedName",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_AlertDeliveries_Due",
                table: "AlertDeliveries",
                column: "Due");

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
                columns: new[] { "Target", "Number" })
                .Annotation("MySql:IndexPrefixLength", new[] { 200, 0 });

            migrationBuilder.CreateIndex(
                name: "IX_Audit_Kind_Id",
                table: "Audit",
                columns: new[] { "Kind", "Id" })
                .Annotation("MySql:IndexPrefixLength", new[] { 200, 0 });

            migrationBuilder.CreateIndex(
                name: "IX_Audit_Subject_Id",
                table: "Audit",
                columns: new[] { "Subject", "Id" })
                .Annotation("MySql:IndexPrefixLength", new[] { 200, 0 });

            migrationBuilder.CreateIndex(
                name: "IX_Audit_User_Id",
                table: "Audit",
                columns: new[] { "User", "Id" })
                .Annotation("MySql:IndexPrefixLength", new[] { 200, 0 });

            migrationBuilder.CreateIndex(
                name: "IX_BatchRows_State_BatchNumber_Number",
                table: "BatchRows",
                columns: new[] { "State", "BatchNumber", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_FollowUps_Kind_Due",
                table: "FollowUps",
                columns: new[] { "Kind", "Due" });

            migrationBuilder.CreateIndex(
                name: "IX_JobHistory_JobNumber",
                table: "JobHistory",
                column: "JobNumber");

            migrationBuilder.CreateIndex(
                name: "IX_JobTerms_Text",
                table: "JobTerms",
                columns: new[] { "Kind", "Text", "Created", "JobNumber", "SharedStart", "Name" })
                .Annotation("MySql:IndexPrefixLength", new[] { 0, 0, 0, 0, 0, 56 });

            migrationBuilder.CreateIndex(
                name: "IX_JobWaits_AwaitedNumber",
                table: "JobWaits",
                column: "AwaitedNumber");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_AwaitsTally",
                table: "Jobs",
                columns: new[] { "AwaitsTally", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_AwaitsUsage",
                table: "Jobs",
                columns: new[] { "IsUsageCounted", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_BatchNumber_RowNumber_Attempt",
                table: "Jobs",
                columns: new[] { "BatchNumber", "RowNumber", "Attempt" },
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_BatchNumber_State_ReviewAt",
                table: "Jobs",
                columns: new[] { "BatchNumber", "State", "ReviewAt" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_ClusterId_Created_Number",
                table: "Jobs",
                columns: new[] { "ClusterId", "Created", "Number" },
                descending: new[] { false, true, true });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_CommandId_Created_Number",
                table: "Jobs",
                columns: new[] { "CommandId", "Created", "Number" },
                descending: new[] { false, true, true });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_Created",
                table: "Jobs",
                column: "Created");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_Failures",
                table: "Jobs",
                column: "Updated");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_FailuresByOwner",
                table: "Jobs",
                columns: new[] { "OwnerKey", "Updated" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_FirstAttemptNumber_Attempt",
                table: "Jobs",
                columns: new[] { "FirstAttemptNumber", "Attempt" },
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_Folded",
                table: "Jobs",
                columns: new[] { "BatchNumber", "IsRetried", "Created", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_Id",
                table: "Jobs",
                column: "Id",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_OwnerKey_State_Created",
                table: "Jobs",
                columns: new[] { "OwnerKey", "State", "Created" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_ReviewAt",
                table: "Jobs",
                column: "ReviewAt");

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_RunMs",
                table: "Jobs",
                columns: new[] { "RunMs", "Created", "Number" },
                descending: new[] { false, true, true });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SavedJobNumber_Updated",
                table: "Jobs",
                columns: new[] { "SavedJobNumber", "Updated" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortClusterName_Created_Number_ClusterName",
                table: "Jobs",
                columns: new[] { "SortClusterName", "Created", "Number", "ClusterName" },
                descending: new[] { false, true, true, false })
                .Annotation("MySql:IndexPrefixLength", new[] { 0, 0, 0, 80 });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortCommandName_Created_Number_CommandName",
                table: "Jobs",
                columns: new[] { "SortCommandName", "Created", "Number", "CommandName" },
                descending: new[] { false, true, true, false })
                .Annotation("MySql:IndexPrefixLength", new[] { 0, 0, 0, 80 });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortName_Created_Number_Name",
                table: "Jobs",
                columns: new[] { "SortName", "Created", "Number", "Name" },
                descending: new[] { false, true, true, false })
                .Annotation("MySql:IndexPrefixLength", new[] { 0, 0, 0, 80 });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_SortUser_Created_Number_User",
                table: "Jobs",
                columns: new[] { "SortUser", "Created", "Number", "User" },
                descending: new[] { false, true, true, false })
                .Annotation("MySql:IndexPrefixLength", new[] { 0, 0, 0, 80 });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_State_Created_Number",
                table: "Jobs",
                columns: new[] { "State", "Created", "Number" },
                descending: new[] { false, true, true });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_State_Number",
                table: "Jobs",
                columns: new[] { "State", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_Jobs_WaitMs",
                table: "Jobs",
                columns: new[] { "WaitMs", "Created", "Number" },
                descending: new[] { false, true, true });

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
                column: "FoldedName")
                .Annotation("MySql:IndexPrefixLength", new[] { 200 });

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_Id",
                table: "SavedJobs",
                column: "Id",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_NeedsStep",
                table: "SavedJobs",
                column: "NeedsStep");

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_PausedFor_IsAutomatic_OwnerKey",
                table: "SavedJobs",
                columns: new[] { "PausedFor", "IsAutomatic", "OwnerKey" })
                .Annotation("MySql:IndexPrefixLength", new[] { 200, 0, 200 });

            migrationBuilder.CreateIndex(
                name: "IX_SavedJobs_PausedFor_NextTime",
                table: "SavedJobs",
                columns: new[] { "PausedFor", "NextTime" })
                .Annotation("MySql:IndexPrefixLength", new[] { 200, 0 });

            migrationBuilder.CreateIndex(
                name: "IX_SavedRuns_JobNumber",
                table: "SavedRuns",
                column: "JobNumber");

            migrationBuilder.CreateIndex(
                name: "IX_SavedRuns_SavedJobNumber_Stage_LogicalTime",
                table: "SavedRuns",
                columns: new[] { "SavedJobNumber", "Stage", "LogicalTime" });

            migrationBuilder.CreateIndex(
                name: "IX_Secrets_AccountKey",
                table: "Secrets",
                column: "AccountKey");

            migrationBuilder.CreateIndex(
                name: "IX_Secrets_OwnerId",
                table: "Secrets",
                column: "OwnerId")
                .Annotation("MySql:IndexPrefixLength", new[] { 200 });

            migrationBuilder.CreateIndex(
                name: "IX_Secrets_TeamKey",
                table: "Secrets",
                column: "TeamKey");

            migrationBuilder.CreateIndex(
                name: "IX_Sessions_AccountKey",
                table: "Sessions",
                column: "AccountKey");

            migrationBuilder.CreateIndex(
                name: "IX_Sessions_Expires",
                table: "Sessions",
                column: "Expires");

            migrationBuilder.CreateIndex(
                name: "IX_StoredFiles_AreaKey_Path",
                table: "StoredFiles",
                columns: new[] { "AreaKey", "Path" })
                .Annotation("MySql:IndexPrefixLength", new[] { 200, 200 });

            migrationBuilder.CreateIndex(
                name: "IX_StoredFiles_State",
                table: "StoredFiles",
                column: "State");

            migrationBuilder.CreateIndex(
                name: "IX_TeamMembers_AccountKey",
                table: "TeamMembers",
                column: "AccountKey");

            migrationBuilder.CreateIndex(
                name: "IX_Teams_FoldedName",
                table: "Teams",
                column: "FoldedName",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_Tokens_Hash",
                table: "Tokens",
                column: "Hash",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_Tokens_OwnerKey",
                table: "Tokens",
                column: "OwnerKey");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "ActiveSecretKey");

            migrationBuilder.DropTable(
                name: "AlertChannels");

            migrationBuilder.DropTable(
                name: "AlertDeliveries");

            migrationBuilder.DropTable(
                name: "AnsweredSignIns");

            migrationBuilder.DropTable(
                name: "Applications");

            migrationBuilder.DropTable(
                name: "AttachmentChunks");

            migrationBuilder.DropTable(
                name: "Audit");

            migrationBuilder.DropTable(
                name: "BatchRows");

            migrationBuilder.DropTable(
                name: "Clusters");

            migrationBuilder.DropTable(
                name: "Commands");

            migrationBuilder.DropTable(
                name: "DailyUsage");

            migrationBuilder.DropTable(
                name: "FollowUps");

            migrationBuilder.DropTable(
                name: "JobDetails");

            migrationBuilder.DropTable(
                name: "JobHistory");

            migrationBuilder.DropTable(
                name: "JobTallies");

            migrationBuilder.DropTable(
                name: "JobTerms");

            migrationBuilder.DropTable(
                name: "JobTransactionLock");

            migrationBuilder.DropTable(
                name: "JobUsage");

            migrationBuilder.DropTable(
                name: "JobWaits");

            migrationBuilder.DropTable(
                name: "NodeHomes");

            migrationBuilder.DropTable(
                name: "Nodes");

            migrationBuilder.DropTable(
                name: "QueuePause");

            migrationBuilder.DropTable(
                name: "RegistryVersion");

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
                name: "Secrets");

            migrationBuilder.DropTable(
                name: "Sessions");

            migrationBuilder.DropTable(
                name: "SharedSecrets");

            migrationBuilder.DropTable(
                name: "StorageLock");

            migrationBuilder.DropTable(
                name: "StoredFiles");

            migrationBuilder.DropTable(
                name: "TeamGroups");

            migrationBuilder.DropTable(
                name: "TeamMembers");

            migrationBuilder.DropTable(
                name: "Tokens");

            migrationBuilder.DropTable(
                name: "WorkflowPackageChunks");

            migrationBuilder.DropTable(
                name: "Workflows");

            migrationBuilder.DropTable(
                name: "Batches");

            migrationBuilder.DropTable(
                name: "SavedJobs");

            migrationBuilder.DropTable(
                name: "Teams");

            migrationBuilder.DropTable(
                name: "Accounts");

            migrationBuilder.DropTable(
                name: "WorkflowPackages");

            migrationBuilder.DropTable(
                name: "Jobs");
        }
    }
}
