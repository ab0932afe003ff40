using Dta.Core.Market;

namespace Dta;

/// <summary>What kind of market to propose.</summary>
public sealed record ProposalOptions : RunOptions
{
    /// <summary>The most bottlenecks to choose.</summary>
    public int Count { get; init; } = 4;

    /// <summary>The length of a permit window; null for about five minutes.</summary>
    public int? WindowSteps { get; init; }

    /// <summary>What an hour of travel costs, in currency units.</summary>
    public double ValueOfTimePerHour { get; init; } = 15.31;

    internal override void Check(FaultList faults)
    {
        base.Check(faults);
        if (Count is < 1 or > 100)
        {
            faults.Add("--count", $"It is {Count}.", "Use from 1 to 100 bottlenecks.");
        }

        if (WindowSteps < 1)
        {
            faults.Add("--window-steps", $"It is {WindowSteps}.", "Use 1 or more.");
        }

        if (ValueOfTimePerHour is not (>= 0 and <= 1e9))
        {
            faults.Add(
                "--value-of-time", $"It is {ValueOfTimePerHour}.", "Use an amount per hour from 0 to a billion.");
        }
    }
}

/// <summary>A market for a network, read from the prices of its system optimum.</summary>
/// <param name="Scenario">The scenario with that market in place of any that it had.</param>
/// <param name="NoMarketHours">Total travel time in user equilibrium with every road free.</param>
/// <param name="MarketHours">Total travel time with the market, when nobody bids and all permits are released.</param>
/// <param name="Finished">
/// False if a time limit or a cancellation cut the choice short, and the totals are rough.
/// </param>
public sealed record MarketProposal(Scenario Scenario, double NoMarketHours, double MarketHours, bool Finished)
{
    /// <summary>Prices are only ranked here, so a rough optimum will do.</summary>
    private const double OptimumGap = 0.005;

    /// <summary>
    /// Takes the stretches of road on which the optimum's prices charge most, gives each the permits that the optimum
    /// sends through it, and keeps those that leave every OD pair a free route and do traffic no harm.
    /// </summary>
    /// <exception cref="InputException">An option is at fault, or no road is both congested and avoidable.</exception>
    public static MarketProposal For(
        Scenario scenario,
        ProposalOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        options ??= new ProposalOptions();
        var driver = new Driver(scenario, options, null, cancellation);
        Equilibrium.RequireMemory(scenario, driver.Threads);
        var limits = new SolveOptions
        {
            Gap = OptimumGap,
            Threads = options.Threads,
            TimeLimit = options.TimeLimit / 2,
        };
        var optimum = Optimizer.Solve(scenario, limits, progress, cancellation);
        var window = (int)Math.Clamp(options.WindowSteps ?? Math.Round(300 / scenario.StepSeconds), 1, scenario.Steps);
        var ranked = Proposal.suggestions(optimum.Plan, optimum.CorePrices!, window);
        var (noMarket, market) = Proposal.choose(driver, scenario.Core, window, options.Count, ranked);
        if (market.Chosen.Length == 0)
        {
            throw driver.Interrupted
                ? new InputException(
                    scenario.Name, "The run was stopped before it found a bottleneck.", "Give it more time.")
                : new InputException(
                    scenario.Name,
                    "The optimum puts no price on any road that its users could avoid, so permits would not help.",
                    "Raise the demand, or write a market by hand.");
        }

        var names = new HashSet<string>();
        Bottleneck[] bottlenecks = [.. market.Chosen.Select(chosen => Named(scenario, chosen.Bottleneck, names))];
        return new MarketProposal(
            scenario.ToBuilder().Market(new MarketSetup(options.ValueOfTimePerHour, window, bottlenecks)).Build(),
            scenario.Hours(noMarket.VehicleSteps),
            scenario.Hours(market.VehicleSteps),
            !driver.Interrupted);
    }

    private static Bottleneck Named(Scenario scenario, Core.Market.Bottleneck neck, HashSet<string> taken)
    {
        Cell[] cells = [.. neck.Cells.Select(cell => scenario.Cells[cell])];
        var name = (string.IsNullOrWhiteSpace(cells[0].Road) ? cells[0].Id : cells[0].Road!).Replace('+', '_').Trim();
        var id = Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? name : $"{name}-{number}")
            .First(taken.Add);
        return new Bottleneck(id, [.. cells.Select(cell => cell.Id)], neck.Permits[0]);
    }
}
