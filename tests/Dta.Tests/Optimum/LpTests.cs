using Dta.Core.Lp;
using Google.OrTools.ModelBuilder;

namespace Dta.Tests;

public sealed class LpTests
{
    private static readonly SolveOptions Lp = new() { Method = SolveMethod.Lp };

    [Theory]
    [InlineData("corridor", LpBackend.Clp, 0.183333)]
    [InlineData("two-exits", LpBackend.Clp, 0.08)]
    [InlineData("two-routes", LpBackend.Clp, 3.498333)]
    [InlineData("two-routes", LpBackend.Glop, 3.498333)]
    [InlineData("two-routes", LpBackend.Highs, 3.498333)]
    [InlineData("grid-4", LpBackend.Clp, 8.017643)]
    public void Simplex_solvers_find_and_prove_the_known_optimum(string name, LpBackend backend, double hours)
    {
        var summary = Optimizer.Solve(Scenario.BuiltIn(name), Lp with { Backend = backend }).Summary;
        Assert.Equal(RunStatus.Done, summary.Status);
        Assert.Equal(hours, summary.TotalTravelTimeHours, 1e-6);
        Assert.Equal(hours, summary.LowerBoundHours!.Value, 1e-6);
    }

    [Fact]
    public void The_inexact_answer_of_pdlp_becomes_a_plan_just_above_the_optimum()
    {
        var summary = Optimizer.Solve(Scenario.BuiltIn("two-routes"), Lp with { Backend = LpBackend.Pdlp }).Summary;
        Assert.InRange(summary.TotalTravelTimeHours, 3.498333, 3.498333 * 1.002);
        Assert.InRange(summary.LowerBoundHours!.Value, 3.498333 * 0.998, 3.498334);
    }

    // The bound comes from the backward pass and the plan from the loading, and neither knows the formulation.
    [Fact]
    public void On_random_networks_the_duals_prove_the_plan_optimal()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var options = Lp with { Backend = (LpBackend)(seed % 3) };
            Assert.InRange(Optimizer.Solve(RandomScenarios.Create(seed), options).Summary.Gap!.Value, 0, 1e-6);
        }
    }

    [Theory]
    [InlineData(LpBackend.Clp)]
    [InlineData(LpBackend.Glop)]
    [InlineData(LpBackend.Highs)]
    [InlineData(LpBackend.Pdlp)]
    public void A_time_limit_leaves_a_plan_and_a_bound_around_the_optimum(LpBackend backend)
    {
        var options = Lp with { Backend = backend, Gap = 0, TimeLimit = TimeSpan.FromSeconds(0.7) };
        var summary = Optimizer.Solve(Scenario.BuiltIn("nguyen-dupuis"), options).Summary;
        Assert.Equal(RunStatus.TimeLimit, summary.Status);
        Assert.InRange(summary.TotalTravelTimeHours, 1711.2957, 4700);
        Assert.InRange(summary.LowerBoundHours!.Value, 1400, 1711.2958);
    }

    [Fact]
    public void The_exported_program_has_the_same_optimum_in_another_solver()
    {
        using var scratch = new ScratchFolder();
        var scenario = Scenario.BuiltIn("two-routes");
        LinearProgram.SaveMps(scenario, scratch["program.mps"]);
        var (model, solver) = (new Model(), new Solver("glop"));
        Assert.True(model.ImportFromMpsString(File.ReadAllText(scratch["program.mps"])));
        solver.Solve(model);
        Assert.Equal(3.498333, solver.ObjectiveValue * scenario.StepSeconds / 3600, 1e-6);
        Assert.InRange(model.VariablesCount(), 1, FormulationModule.size(scenario.Core));
    }

    [Fact]
    public void A_program_too_large_for_memory_is_refused_with_its_size()
    {
        var builder = new ScenarioBuilder("long", 1, 4000).Source("in");
        for (var road = 0; road < 500; road++)
        {
            builder.Road($"r{road}", 1, 4).Connect(road == 0 ? "in" : $"r{road - 1}", $"r{road}");
            builder.Sink($"out{road}").Connect($"r{road}", $"out{road}").Demand("in", $"out{road}", 0.001, 0, 1);
        }

        var refusal = Assert.Throws<InputException>(() => Optimizer.Solve(builder.Build(), Lp));
        Assert.Matches(@"variables, needs about [\d,.]+ GB.*SolveOptions\.Method = SolveMethod\.Auto", refusal.Message);
    }

    [Fact]
    public void Options_of_another_method_are_refused()
    {
        var options = Lp with { Iterations = 0, PublishedForm = true, Backend = (LpBackend)9 };
        var refusal = Assert.Throws<InputException>(() => Optimizer.Solve(Scenario.BuiltIn("corridor"), options));
        Assert.Equal(
            ["SolveOptions.Iterations", "SolveOptions.PublishedForm", "SolveOptions.Backend"],
            refusal.Faults.Select(f => f.Place).Distinct());
    }
}
