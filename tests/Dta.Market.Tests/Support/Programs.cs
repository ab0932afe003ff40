using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Dta.Market.Tests;

internal sealed record ProgramRun(int ExitCode, string Output, string Error);

/// <summary>The repository's programs, as real processes.</summary>
internal static class Programs
{
    private static int lastPort = Random.Shared.Next(20_000, 30_000);

    public static string Server => Repository.Built("market/Dta.Market.Server", "dta-market");

    /// <summary>The service of the built checkout that DTA_RELEASED names, if any.</summary>
    public static string? ReleasedServer => Environment.GetEnvironmentVariable("DTA_RELEASED") is [_, ..] checkout
        ? Path.Combine(checkout, "market/Dta.Market.Server/bin/Release/net10.0/dta-market.dll")
        : null;

    public static string Cli => Repository.Built("src/Dta.Cli", "dta");

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static ProcessStartInfo Describe(string program, IEnumerable<string> arguments) =>
        new(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

    /// <summary>Most of a test process's CPU goes to compiling. These runtime settings save about a third.</summary>
    public static ProcessStartInfo ForShortLife(ProcessStartInfo start)
    {
        start.Environment["DOTNET_TC_CallCountThreshold"] = "1000";
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        start.Environment["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0";
        return start;
    }

    public static Task<ProgramRun> RunServerAsync(params string[] arguments) =>
        RunAsync(Describe(Dotnet, [Server, .. arguments]));

    public static async Task<ProgramRun> RunAsync(ProcessStartInfo start)
    {
        using var process = Process.Start(ForShortLife(start))!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        try
        {
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(5));
        }
        finally
        {
            process.Kill();
        }

        return new(process.ExitCode, await output, await error);
    }

    /// <summary>
    /// A loopback port below those that the system hands to outgoing connections, so that it is still free when a
    /// killed server comes back.
    /// </summary>
    public static int FreePort()
    {
        for (var attempt = 0; ; attempt++)
        {
            var port = Interlocked.Increment(ref lastPort);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException) when (attempt < 100)
            {
            }
        }
    }
}
