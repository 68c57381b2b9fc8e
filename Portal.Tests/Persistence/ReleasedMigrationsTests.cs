using System.Security.Cryptography;
using Portal.Testing;

namespace Portal.Tests.Persistence;

/// <summary>Users' databases have already run these migrations, so an edit would reach only new databases.</summary>
public sealed class ReleasedMigrationsTests
{
    [Theory]
    [InlineData("Postgres/20261224183333_Initial.Designer.cs", "ac9af7b0cb2237c6")]
    [InlineData("Postgres/20261224183333_Initial.cs", "5e5aa4564294d7c7")]
    [InlineData("Sqlite/20261224183329_Initial.Designer.cs", "901016734cda9c2b")]
    [InlineData("Sqlite/20261224183329_Initial.cs", "c323283adfaf22a2")]
    [InlineData("MySql/20270102090026_Initial.Designer.cs", "e0a0215c23c86ae5")]
    [InlineData("MySql/20270102090026_Initial.cs", "1660b914571f4be0")]
    [InlineData("Postgres/20261224211239_RemoveJobProfiles.Designer.cs", "68149fcfa5385cd8")]
    [InlineData("Postgres/20261224211239_RemoveJobProfiles.cs", "177bbe144cc539e8")]
    [InlineData("Postgres/20261224215928_ReshapeJobs.Designer.cs", "15ae00b083f026af")]
    [InlineData("Postgres/20261224215928_ReshapeJobs.cs", "93e5ae32c234c7d2")]
    [InlineData("Postgres/20261224232014_AddNodeHomes.Designer.cs", "ea516c24aa2156ca")]
    [InlineData("Postgres/20261224232014_AddNodeHomes.cs", "68f92e0574306b39")]
    [InlineData("Postgres/20261224235427_IndexJobsByClusterAndCommand.Designer.cs", "8ea60f5a9691f868")]
    [InlineData("Postgres/20261224235427_IndexJobsByClusterAndCommand.cs", "9b1a465f9296b9aa")]
    [InlineData("Postgres/20261225041142_AddTeamsAndSecrets.Designer.cs", "a16091b0ac690cb6")]
    [InlineData("Postgres/20261225041142_AddTeamsAndSecrets.cs", "78468320e75c9570")]
    [InlineData("Postgres/20261225042151_AddJobMemoryAndUsage.Designer.cs", "161604577b93cba6")]
    [InlineData("Postgres/20261225042151_AddJobMemoryAndUsage.cs", "72fbc3f7a9d4633c")]
    [InlineData("Postgres/20261225090132_AddAttemptsWaitsAndBatches.Designer.cs", "fca4c67998f8196f")]
    [InlineData("Postgres/20261225090132_AddAttemptsWaitsAndBatches.cs", "4452298c626b085d")]
    [InlineData("Postgres/20261225155249_SavedJobs.Designer.cs", "2dd88aceae69e056")]
    [InlineData("Postgres/20261225155249_SavedJobs.cs", "51fe50a176761c64")]
    [InlineData("Postgres/20261225185359_FileAreas.Designer.cs", "4ed70c5a881370ca")]
    [InlineData("Postgres/20261225185359_FileAreas.cs", "d0cefddb8d8500a6")]
    [InlineData("Postgres/20261225195432_VariableTypes.Designer.cs", "c67c68daf1ad6454")]
    [InlineData("Postgres/20261225195432_VariableTypes.cs", "950cefdb2e1cfff3")]
    [InlineData("Postgres/20261225215939_SignInsAndFileParts.Designer.cs", "562e3f0fde5f360f")]
    [InlineData("Postgres/20261225215939_SignInsAndFileParts.cs", "432fbc71aa2d96b2")]
    [InlineData("Postgres/20270102090022_SortNames.Designer.cs", "e6d9d5a8a5ffe386")]
    [InlineData("Postgres/20270102090022_SortNames.cs", "8f95da35ceaec6e1")]
    [InlineData("Sqlite/20261224211234_RemoveJobProfiles.Designer.cs", "acc54ca8dd56985e")]
    [InlineData("Sqlite/20261224211234_RemoveJobProfiles.cs", "bef74c1ccd2849cf")]
    [InlineData("Sqlite/20261224215919_ReshapeJobs.Designer.cs", "026b0705f1a5cc4b")]
    [InlineData("Sqlite/20261224215919_ReshapeJobs.cs", "b8c191dc7dc2b5a8")]
    [InlineData("Sqlite/20261224232010_AddNodeHomes.Designer.cs", "6116e1550edf9d33")]
    [InlineData("Sqlite/20261224232010_AddNodeHomes.cs", "c13b1a14a2926a2e")]
    [InlineData("Sqlite/20261224235417_IndexJobsByClusterAndCommand.Designer.cs", "7f92788129357627")]
    [InlineData("Sqlite/20261224235417_IndexJobsByClusterAndCommand.cs", "667372b0344fde05")]
    [InlineData("Sqlite/20261225041137_AddTeamsAndSecrets.Designer.cs", "3b82f2e98215cb50")]
    [InlineData("Sqlite/20261225041137_AddTeamsAndSecrets.cs", "0acfc7d8a9215483")]
    [InlineData("Sqlite/20261225042147_AddJobMemoryAndUsage.Designer.cs", "1f03777a22b510e6")]
    [InlineData("Sqlite/20261225042147_AddJobMemoryAndUsage.cs", "ab4d14ed4139b875")]
    [InlineData("Sqlite/20261225090125_AddAttemptsWaitsAndBatches.Designer.cs", "f798c06701c3d254")]
    [InlineData("Sqlite/20261225090125_AddAttemptsWaitsAndBatches.cs", "b912e58280a50fcf")]
    [InlineData("Sqlite/20261225155244_SavedJobs.Designer.cs", "28dd8fc1130de84d")]
    [InlineData("Sqlite/20261225155244_SavedJobs.cs", "4387827342950471")]
    [InlineData("Sqlite/20261225185356_FileAreas.Designer.cs", "fd95fe6400d04af9")]
    [InlineData("Sqlite/20261225185356_FileAreas.cs", "911465d7827c4633")]
    [InlineData("Sqlite/20261225195428_VariableTypes.Designer.cs", "e144301ddcb3a645")]
    [InlineData("Sqlite/20261225195428_VariableTypes.cs", "0cba31e46528f535")]
    [InlineData("Sqlite/20261225215934_SignInsAndFileParts.Designer.cs", "e772473a4b79b9f8")]
    [InlineData("Sqlite/20261225215934_SignInsAndFileParts.cs", "4221b5cbcfe86f29")]
    [InlineData("Sqlite/20270102090019_SortNames.Designer.cs", "f77fab39f60e9511")]
    [InlineData("Sqlite/20270102090019_SortNames.cs", "a60043f4901abd2c")]
    public void A_released_migration_never_changes(string file, string startOfSha256)
    {
        var bytes = File.ReadAllBytes(Checkout.PathOf($"Portal.Core/Persistence/Migrations/{file}"));

        Assert.StartsWith(startOfSha256, Convert.ToHexStringLower(SHA256.HashData(bytes)));
    }
}
