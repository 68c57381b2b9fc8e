using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Access;

/// <summary>
/// Which account a name means: the first that used it. So a job or a token that an admin makes for a name reaches that
/// person, and nobody gains either by taking the same name at the provider later.
/// </summary>
internal static class AccountNames
{
    private const char TagSeparator = '~';
    private const int TagLength = 8;

    public static Task<Account?> FindAccountByNameAsync(this PortalDb db, string name)
    {
        var folded = Account.Fold(name);
        return db.Set<Account>().SingleOrDefaultAsync(account => account.FoldedName == folded);
    }

    public static string NoSuchPerson(string name) =>
        Account.Fold(name) == Caller.BuiltInAdmin.Name
            ? $"`{name}` is the built-in admin, who reads every job already: leave it out."
            : $"Portal knows nobody named {Wording.Quote(name)}: check the name, or have them sign in once.";

    /// <summary>Gives an account the name, with a tag appended if another account already holds it.</summary>
    public static async Task AssignNameAsync(this PortalDb db, Account account, string wanted)
    {
        var holder = await db.FindAccountByNameAsync(wanted);
        var isFree = holder is null || holder.Key == account.Key;
        account.Rename(isFree ? wanted : $"{wanted}{TagSeparator}{TagOf(account)}");
    }

    /// <summary>The name without its tag. Null if it has none.</summary>
    public static string? Contested(string name) =>
        name.Length > TagLength + 1 && name[^(TagLength + 1)] == TagSeparator ? name[..^(TagLength + 1)] : null;

    /// <summary>
    /// Whether an account may take this name: it must leave room for a tag, and not seem to have one.
    /// </summary>
    public static bool IsUsable(string name) =>
        !string.IsNullOrWhiteSpace(name)
        && name.Length < Limits.Name - TagLength
        && !name.Any(char.IsControl)
        && Contested(name) is null;

    private static string TagOf(Account account)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(account.Key));
        return Convert.ToHexStringLower(hash)[..TagLength];
    }
}
