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

        var output = Tool.Example("FirstProgram", scratch.Path);

        // On the bridge, 200 trips of 5 steps also queue for 6,000 steps in all. At best 2 a step take it and
        // 3 the bypass's 11 steps, but for the last two steps' 6, who save 6 steps each for queues of 3, 6, 4 and 2.
        Assert.Contains($"All on the bridge: {7000 / 600.0:F2} h", output);
        const double Optimum = (80 * 5 + 120 * 11 - 6 * 6 + 15) / 600.0;
        Assert.InRange(Verifier.Check(scratch["results/bridge"]).TotalTravelTimeHours, Optimum - 1e-9, Optimum / 0.999);
    }
}
