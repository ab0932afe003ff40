using System.Security.Cryptography;
using System.Text;

namespace Dta.Market.Contracts;

/// <summary>An id is a letter for its kind and 16 hex digits. The letter keeps it text in spreadsheets.</summary>
internal static class Ids
{
    public const char Account = 'a';
    public const char Round = 'r';
    public const char Solve = 's';
    public const char Series = 't';
    public const char LedgerEntry = 'l';
    public const char Settlement = 'b';

    private const int Digits = 16;

    public static string New(char kind) => kind + RandomNumberGenerator.GetHexString(Digits, lowercase: true);

    /// <summary>The same id whenever an account repeats a request with the same idempotency key.</summary>
    public static string For(char kind, string accountId, string? idempotencyKey) =>
        string.IsNullOrEmpty(idempotencyKey) ? New(kind) : Of(kind, $"{accountId}/{idempotencyKey}");

    /// <summary>The id that every node derives from the same key.</summary>
    public static string Of(char kind, string key) => kind + Hash(key)[..Digits];

    public static bool IsWellFormed(char kind, string? id) =>
        id is { Length: Digits + 1 } && id[0] == kind && id.All(char.IsAsciiLetterOrDigit);

    public static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
