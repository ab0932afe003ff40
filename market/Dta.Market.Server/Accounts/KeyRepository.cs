using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Security.Cryptography.Xml;
using System.Xml;
using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace Dta.Market.Server;

/// <summary>
/// Keeps data protection's keys in the database, encrypted if there is a certificate. Data protection's own encryption
/// would leave the keys that are already stored readable, and would quietly replace those that it cannot decrypt.
/// </summary>
internal sealed class KeyRepository(KeyStore keys, X509Certificate2? certificate) : IXmlRepository
{
    public const string Setting = "Accounts:Certificate";

    private const string KeyName = "dta-market";

    /// <summary>Encrypts the keys that are still plain, and refuses to go on if one cannot be read.</summary>
    public async Task PrepareAsync()
    {
        var stored = await keys.ListAsync();
        stored.ForEach(xml => Decrypt(xml));
        foreach (var plain in stored.Where(xml => certificate is not null && !IsEncrypted(xml)))
        {
            await keys.ReplaceAsync(plain, Encrypt(plain));
        }
    }

    // Data protection reads its keys synchronously, about once a day.
    public IReadOnlyCollection<XElement> GetAllElements() =>
        [.. keys.ListAsync().GetAwaiter().GetResult().Select(xml => XElement.Parse(Decrypt(xml)))];

    public void StoreElement(XElement element, string friendlyName)
    {
        var xml = element.ToString(SaveOptions.DisableFormatting);
        keys.AddAsync(friendlyName, certificate is null ? xml : Encrypt(xml), DateTimeOffset.UtcNow)
            .GetAwaiter().GetResult();
    }

    private static bool IsEncrypted(string xml) => xml.StartsWith("<EncryptedData", StringComparison.Ordinal);

    private string Encrypt(string xml)
    {
        var (document, cipher) = Open(xml);
        return cipher.Encrypt(document.DocumentElement!, KeyName).GetXml().OuterXml;
    }

    private string Decrypt(string xml)
    {
        if (!IsEncrypted(xml))
        {
            return xml;
        }

        try
        {
            var (document, cipher) = Open(xml);
            cipher.DecryptDocument();
            return document.OuterXml;
        }
        catch (Exception error) when (error is CryptographicException or XmlException or ArgumentException)
        {
            throw new InvalidDataException(
                $"The stored keys are encrypted. Give the certificate that was used as {Setting}. If it is lost, " +
                "empty the table protection_keys, which signs everyone out.");
        }
    }

    private (XmlDocument Document, EncryptedXml Cipher) Open(string xml)
    {
        var document = new XmlDocument();
        document.LoadXml(xml);
        var cipher = new EncryptedXml(document);
        if (certificate is not null)
        {
            var key = certificate.GetRSAPrivateKey() ?? throw new InvalidDataException($"{Setting} needs an RSA key.");
            cipher.AddKeyNameMapping(KeyName, key);
        }

        return (document, cipher);
    }
}
