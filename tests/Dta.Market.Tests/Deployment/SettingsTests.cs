using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace Dta.Market.Tests;

public sealed class SettingsTests
{
    private static CancellationToken Stopping => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Certificates_encrypt_the_keys_already_stored_and_close_the_silo_port_to_strangers()
    {
        using var folder = new ScratchFolder();
        using var own = Certificates.Write(folder, "own");
        using var other = Certificates.Write(folder, "other");
        string[] data = [.. ServerProcess.ForTests, "--DataDirectory", folder["data"]];
        await using var plain = new ServerProcess(data);
        await plain.StartAsync();
        var manager = await plain.ManagerAsync();
        await plain.KillAsync();
        await using var database = new SqliteDatabase(folder["data/market.db"]);
        Assert.Contains("masterKey", Assert.Single(await new KeyStore(database).ListAsync()));

        var port = Programs.FreePort();
        await using var guarded = new ServerProcess(
        [
            .. data, .. Certificates.Settings("Accounts", folder, "own"), "--Accounts:OpenSignUp=false",
            .. Certificates.Settings("Cluster", folder, "own"), $"--Cluster:SiloPort={port}",
        ]);
        await guarded.StartAsync();

        await manager.At(guarded).OpenRoundAsync();
        Assert.DoesNotContain("masterKey", Assert.Single(await new KeyStore(database).ListAsync()));
        Assert.True(await IsGreetedAsync(port, own, own));
        Assert.False(await IsGreetedAsync(port, own, other));
        Assert.False(await IsGreetedAsync(port, own, null));
        var signUp = await guarded.Anonymous.PostAsync(
            "accounts", new { name = "a", password = ServerProcess.Password });
        Assert.Equal(403, signUp.Status);
        await guarded.KillAsync();

        var without = await Programs.RunServerAsync([.. data, $"--urls={guarded.Url}"]);
        Assert.Equal(2, without.ExitCode);
        Assert.Contains("Accounts:Certificate", without.Error);
    }

    [Theory]
    [InlineData("--Testing:ClockFile=clock", "--environment Testing")]
    [InlineData("--OpenId:ClientId=market", "OpenId:Authority")]
    [InlineData("--Cluster:Certificate:Path=missing.pfx", "Cluster:Certificate cannot be read")]
    public async Task A_setting_that_cannot_work_ends_the_start(string setting, string message)
    {
        using var folder = new ScratchFolder();

        var run = await Programs.RunServerAsync(
            setting, "--DataDirectory", folder.Path, $"--urls=http://127.0.0.1:{Programs.FreePort()}");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    /// <summary>A silo speaks first to a peer that it has accepted.</summary>
    private static async Task<bool> IsGreetedAsync(int port, X509Certificate2 expected, X509Certificate2? shown)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, port, Stopping);
        await using var stream = new SslStream(client.GetStream());
        try
        {
            await stream.AuthenticateAsClientAsync(
                new()
                {
                    TargetHost = "localhost",
                    ClientCertificateContext = shown is null ? null : SslStreamCertificateContext.Create(shown, null),
                    RemoteCertificateValidationCallback = (_, certificate, _, _) => expected.Equals(certificate),
                },
                Stopping);
            return await stream.ReadAsync(new byte[1], Stopping) > 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return false;
        }
    }
}
