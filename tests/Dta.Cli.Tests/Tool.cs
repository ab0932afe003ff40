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
}
