using Portal.Core.Execution.Accounts;

namespace Portal.Tests.Execution;

public sealed class SudoAccountTests
{
    [Theory]
    [InlineData(true, "--preserve-env=PASSWORD,LANG")]
    [InlineData(false, "--preserve-env")]
    public async Task Only_sudo_rs_is_told_the_names_of_the_variables(bool isSudoRs, string option)
    {
        var nobody = await SystemAccounts.FindAsync("nobody", CancellationToken.None);

        Assert.Equal(option, new SudoAccount(nobody!, isSudoRs).Wrap(["PATH", "PASSWORD"], "true")[2]);
    }
}
