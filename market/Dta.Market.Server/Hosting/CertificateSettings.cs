using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dta.Market.Server;

/// <summary>A certificate with its private key, named as Kestrel names one: a PFX file, or two PEM files.</summary>
internal sealed class CertificateSettings
{
    public string? Path { get; set; }

    public string? KeyPath { get; set; }

    public string? Password { get; set; }

    /// <summary>The certificate, or null if none is named. <c>setting</c> is for the error message.</summary>
    public X509Certificate2? Load(string setting)
    {
        if (string.IsNullOrEmpty(Path))
        {
            return KeyPath is null && Password is null ? null : throw new InvalidDataException($"Give {setting}:Path.");
        }

        try
        {
            if (KeyPath is null)
            {
                var whole = X509CertificateLoader.LoadPkcs12FromFile(Path, Password);
                return whole.HasPrivateKey ? whole : throw new CryptographicException("It has no private key.");
            }

            using var pem = Password is null
                ? X509Certificate2.CreateFromPemFile(Path, KeyPath)
                : X509Certificate2.CreateFromEncryptedPemFile(Path, Password, KeyPath);

            // Windows cannot use a key that was read from PEM for TLS.
            return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error) when (error is CryptographicException or IOException or ArgumentException)
        {
            throw new InvalidDataException(
                $"{setting} cannot be read: {error.Message} " +
                "Give a PFX file as Path, or PEM files as Path and KeyPath.");
        }
    }
}
