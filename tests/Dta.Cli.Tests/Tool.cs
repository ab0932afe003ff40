using System.Diagnostics;
using Dta.Tests;

namespace Dta.Cli.Tests;

internal sealed record Outcome(int Status, string Out, string Error);

/// <summary>Runs the command in this process.</summary>
internal static class Tool
{
    public static Outcome Run(params string[] arguments) => Run(CancellationToken.None, arguments);

    public static Outcome Run(CancellationToken cancellation, params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var status = DtaCommand.Run(arguments, new Terminal(output, error, false, cancellation));
        return new Outcome(status, output.ToString(), error.ToString());
    }

    /// <summary>Runs one of the example programs in a folder, and returns what it printed.</summary>
    public static string Example(string name, string folder)
    {
        using var program = Process.Start(new ProcessStartInfo("dotnet", [Repository.Built($"examples/{name}", name)])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        })!;
        var output = program.StandardOutput.ReadToEnd();
        program.WaitForExit();
        Assert.Equal(0, program.ExitCode);
        return output;
    }
}
