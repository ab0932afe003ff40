using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dta.Market.Tests;

internal static class Certificates
{
    /// <summary>Writes a new self-signed certificate as NAME.pem and NAME.key, and returns it with its key.</summary>
    public static X509Certificate2 Write(ScratchFolder folder, string name)
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        folder.Write($"{name}.pem", certificate.ExportCertificatePem());
        folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }

    public static string[] Settings(string section, ScratchFolder folder, string name) =>
    [
        $"--{section}:Certificate:Path={folder[$"{name}.pem"]}",
        $"--{section}:Certificate:KeyPath={folder[$"{name}.key"]}",
    ];
}
