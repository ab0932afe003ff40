using System.Security.Cryptography;

namespace Dta;

/// <summary>
/// The one format of a saved run: its name, the content, and a seal. The seal is a hash of both and of an identity,
/// which stands for all that the content depends on, so that neither can change unnoticed.
/// </summary>
internal static class Checkpoint
{
    private const int SealLength = HMACSHA256.HashSizeInBytes;

    /// <summary>The name follows its length.</summary>
    private static ReadOnlySpan<byte> Format => "\u0010dta-checkpoint/1"u8;

    public static byte[] Seal(byte[] identity, ReadOnlySpan<byte> content)
    {
        byte[] bytes = [.. Format, .. content, .. new byte[SealLength]];
        HMACSHA256.HashData(identity, bytes.AsSpan(..^SealLength), bytes.AsSpan(^SealLength));
        return bytes;
    }

    /// <summary>The content, or null if the bytes are damaged, of another format or of another identity.</summary>
    public static byte[]? Open(byte[] identity, ReadOnlySpan<byte> bytes) =>
        bytes.Length >= Format.Length + SealLength
        && bytes.StartsWith(Format)
        && bytes.EndsWith(HMACSHA256.HashData(identity, bytes[..^SealLength]))
            ? bytes[Format.Length..^SealLength].ToArray()
            : null;
}
