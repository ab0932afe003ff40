using FsCheck;
using FsCheck.Xunit;
using Google.OrTools.ModelBuilder;
using static Dta.Tests.Changes.Roads;

namespace Dta.Tests.Changes;

public class RestrictedOptimumTests
{
    public static TheoryData<SolveMethod> Methods => [.. Enum.GetValues<SolveMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_queues_at_a_lane_closure(SolveMethod method)
    {
        // 40 a minute meet room for 30 during 20 minutes: the queue grows by 10 to 200, and then falls by 20 a minute.
        const double Minutes = (2400 * 11) + (10 * 210) + (20 * 45);
        var result = Optimizer.Solve(Highway().Restrict("highway", 30, 10, 30).Build(), new() { Method = method });

        Assert.InRange(60 * result.Summary.TotalTravelTimeHours, Minutes - 1e-3, 1.001 * Minutes);
        Assert.InRange(60 * result.Summary.LowerBoundHours ?? Minutes, 0.98 * Minutes, Minutes + 1e-3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_goes_round_a_closure(SolveMethod method)
    {
        // 800 trips meet it, and lose 6 minutes by the bypass. If the last k wait instead, their queue takes k / 40
        // minutes to form and k / 20 to clear, which is worth it up to k = 80 and saves 240 minutes.
        var scenario = WithBypass().Restrict("highway", 0, 10, 30).Build();
        double? gap = method == SolveMethod.Rolling ? null : 0.002;
        var result = Optimizer.Solve(scenario, new() { Method = method, Gap = gap });

        Assert.InRange((60 * result.Summary.TotalTravelTimeHours) - (2400 * 11), 4560 - 1e-3, 4800 + 1e-3);
        Regional.Replay.AssertFeasible(result, noHolding: false);
    }

    [Property(MaxTest = 25, Replay = "(10,21)")]
    public void The_proven_methods_agree_under_random_restrictions(DoNotSize<int> seed)
    {
        var scenario = Restricted(seed.Item);
        var exact = Optimizer.Solve(scenario, new() { Method = SolveMethod.Lp }).Summary;
        var optimum = exact.TotalTravelTimeHours;
        Assert.InRange(exact.Gap!.Value, 0, 1e-6);

        foreach (var method in new[] { SolveMethod.Auto, SolveMethod.DantzigWolfe })
        {
            var result = Optimizer.Solve(scenario, new() { Method = method, Gap = 0.002, Threads = 1 });
            Assert.InRange(result.Summary.TotalTravelTimeHours, optimum * (1 - 1e-6), optimum / (1 - 0.00201));
            Assert.InRange(result.Summary.LowerBoundHours!.Value, optimum * (1 - 0.00201), optimum * (1 + 1e-6));
            Regional.Replay.AssertFeasible(result, noHolding: false);
        }
    }

    [Property(MaxTest = 6, Replay = "(10,31)")]
    public void The_other_forms_stay_feasible_and_prove_no_more_than_is_true(DoNotSize<int> seed)
    {
        var scenario = Restricted(seed.Item);
        var optimum = Optimizer.Solve(scenario, new() { Method = SolveMethod.Lp }).Summary.TotalTravelTimeHours;
        SolveOptions[] forms =
        [
            new() { Method = SolveMethod.DantzigWolfe, PublishedForm = true },
            new() { Method = SolveMethod.Gradient, RegionSize = 6, Rounds = 200 },
            new() { Method = SolveMethod.Rolling, RegionSize = 6 },
            new() { Method = SolveMethod.Rolling, Fifo = true },
        ];
        foreach (var result in forms.Select(options => Optimizer.Solve(scenario, options with { Threads = 1 })))
        {
            Assert.Equal(scenario.Restrictions, result.Scenario.Restrictions);
            Assert.InRange(result.Summary.LowerBoundHours ?? optimum, 0.9 * optimum, optimum * (1 + 1e-6));
            Regional.Replay.AssertFeasible(result, noHolding: false);
        }
    }

    [Fact]
    public void Verify_holds_flows_and_prices_to_the_restrictions()
    {
        using var scratch = new ScratchFolder();
        var result = Optimizer.Solve(Restricted(3), new() { Method = SolveMethod.Lp });
        result.Save(scratch["random"]);
        Assert.InRange(Verifier.Check(scratch["random"]).Gap!.Value, 0, 1e-6);
        Assert.Empty(Verifier.Check(scratch["random"]).Faults);

        Simulator.Run(Highway().Build()).Save(scratch["open"]);
        Highway().Restrict("highway", 30, 10, 11).Build().Save(scratch["open/scenario.json"]);
        Assert.Equal(
            ["flows.csv, step 10: highway.1 receives 40 vehicles, over its limit of 30."],
            Verifier.Check(scratch["open"]).Faults);
    }

    [Fact]
    public void The_exported_program_has_the_restrictions()
    {
        using var scratch = new ScratchFolder();
        var scenario = Highway().Restrict("highway", 30, 10, 30).Restrict("highway", 0, 60, 61).Build();
        LinearProgram.SaveMps(scenario, scratch["p.mps"]);
        var (model, solver) = (new Model(), new Solver("glop"));
        Assert.True(model.ImportFromMpsString(File.ReadAllText(scratch["p.mps"])));
        solver.Solve(model);

        // As at the lane closure, and the last 40 trips wait a minute more.
        Assert.Equal((2400 * 11) + 3000 + 40, solver.ObjectiveValue, 1e-4);
    }

    [Fact]
    public void The_live_controller_routes_around_a_crash_from_the_next_step_until_it_is_lifted()
    {
        var controller = new LiveController(WithBypass().Build());
        var crash = new Restriction("highway", 5, int.MaxValue, 0);
        double Diverted(int step) =>
            controller.Decide(step, [new("town", "port", 40)], deadline: Timeout.InfiniteTimeSpan)
                .Shares.Where(share => share.To == "bypass.1").Sum(share => share.Share);

        Assert.InRange(Diverted(4), 0, 0.05);
        controller.Restrict(crash);
        Assert.InRange(Diverted(5), 0.95, 1);
        Assert.True(controller.Lift(crash));
        Diverted(6);
        Assert.InRange(Diverted(12), 0, 0.05);
        Assert.Contains(
            "Did you mean \"highway\"?",
            Assert.Throws<InputException>(() => controller.Restrict(crash with { Cell = "hiway" })).Message);
    }

    /// <summary>Closures and lowered limits that overlap, on roads and sinks, some to the end of the run.</summary>
    private static Scenario Restricted(int seed)
    {
        var (plain, random) = (RandomScenarios.Create(seed), new Random(seed));
        var cells = plain.Cells.Where(cell => cell.Kind != CellKind.Source).ToArray();
        return plain.ToBuilder().AddRestrictions(Enumerable.Range(0, random.Next(2, 8)).Select(_ =>
        {
            var (cell, start) = (cells[random.Next(cells.Length)], random.Next(12));
            var limit = random.Next(2) * random.NextDouble() * (cell.MaxFlow ?? 2);
            return new Restriction(cell.Id, start, Math.Min(plain.Steps, start + random.Next(1, 24)), limit);
        })).Build();
    }
}
