using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Secrets;
using Portal.Core.Sharing;
using Portal.Core.Teams;

namespace Portal.Tests.Support;

/// <summary>People, their teams and their secrets, made as the host makes them.</summary>
internal static class TestPeople
{
    /// <summary>Signs somebody in, with the teams that they are in now.</summary>
    public static async Task<Caller> SignInAsync(
        this TestPortal portal,
        string name,
        Role role = Role.Analyst,
        params string[] groups
    )
    {
        var account = await portal.Get<Accounts>().RecordPersonAsync($"oidc:issuer|{name}", name, role, groups);
        var credential = new ExternalCredential(account.Key, role, DateTimeOffset.MaxValue);
        return await portal.RecheckAsync(account.As(role)! with { Credential = credential });
    }

    public static async Task<Caller> RecheckAsync(this TestPortal portal, Caller caller) =>
        (await portal.Get<CredentialChecker>().CheckAsync(caller.Credential!)).Caller;

    public static Task SetTeamAsync(this TestPortal portal, string name, string[] members, params string[] groups) =>
        portal.Get<TeamStore>().SaveAsync(TestPortal.Admin, new TeamDefinition(name, members, groups));

    public static Task<List<Identity>> ShareAsync(
        this TestPortal portal,
        Caller caller,
        Job job,
        params string[] readers
    ) => portal.Get<JobSharing>().ChangeAsync(caller, job.Id, _ => readers);

    public static Task<SavedSecret> SetSecretAsync(
        this TestPortal portal,
        Caller caller,
        string name,
        string value,
        SecretOwnerKind kind = SecretOwnerKind.Person,
        string? owner = null
    ) => portal.Get<SecretStore>().SetAsync(caller, new SecretAddress(name, kind, owner), value);

    public static JobRequest WithSecrets(this JobRequest request, params string[] secrets) =>
        request with
        {
            Options = request.Options with { Secrets = secrets },
        };

    public static JobRequest SharedWith(this JobRequest request, params string[] readers) =>
        request with
        {
            Options = request.Options with { Share = readers },
        };

    public static JobRequest WithVariable(this JobRequest request, string name, string value) =>
        request with
        {
            Options = request.Options with
            {
                Env = new Dictionary<string, string>(request.Options.Env ?? new Dictionary<string, string>())
                {
                    [name] = value,
                },
            },
        };

    /// <summary>The message of the refusal that the action must end in.</summary>
    public static async Task<string> RefusalAsync(Refusal kind, Func<Task> action)
    {
        var refused = await Assert.ThrowsAsync<PortalException>(action);
        Assert.True(kind == refused.Kind, $"{refused.Kind}: {refused.Message}");
        return refused.Message;
    }
}
