using System.Diagnostics;
using Dta.Tests;

namespace Dta.Cli.Tests;

public class FirstProgramTests
{
    [Fact]
    public void The_readme_shows_the_program_that_is_compiled()
    {
        var program = File.ReadAllText(Path.Combine(Repository.Root, "examples/FirstProgram/Program.cs"));

        Assert.Contains($"```csharp\n{program}```", File.ReadAllText(Path.Combine(Repository.Root, "README.md")));
    }

    [Fact]
    public void It_finds_the_optimum()
    {
        using var scratch = new ScratchFolder();
        using var program = Process.Start(new ProcessStartInfo("dotnet", [Repository.Built("examples/FirstProgram", "FirstProgram")])
        {
            WorkingDirectory = scratch.Path,
            RedirectStandardOutput = true,
        })!;

        var output = program.StandardOutput.ReadToEnd();
        program.WaitForExit();

        // On the bridge, 200 trips of 5 steps also queue for 6,000 steps in all. At best 80 cross it at once, 2 a step
        // cross it in the 5 steps after that for 1 to 5 steps of waiting, and 110 take the bypass's 11 steps.
        Assert.Equal(0, program.ExitCode);
        Assert.Contains($"All on the bridge: {7000 / 600.0:F2} h", output);
        const double Optimum = (90 * 5 + 2 * 15 + 110 * 11) / 600.0;
        Assert.InRange(Verifier.Check(scratch["results/bridge"]).TotalTravelTimeHours, Optimum - 1e-9, Optimum / 0.999);
    }
}
