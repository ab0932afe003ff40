using Dta.Core;

namespace Dta;

/// <summary>
/// The lower bound that a result's prices prove. It shares nothing with the certificate, so it can catch its faults.
/// </summary>
internal sealed class PriceBound
{
    private readonly Core.Scenario scenario;
    private readonly Network network;
    private readonly Prices prices;

    /// <summary>At step * cells + cell: the prices of leaving and entering, infinite on red or if closed.</summary>
    private readonly double[] leave;
    private readonly double[] enter;
    private readonly double credit;

    private PriceBound(Scenario whole, Prices prices)
    {
        (scenario, network, this.prices) = (whole.Core, whole.Core.Network, prices);
        (leave, enter) = (new double[prices.Outflow.Length], new double[prices.Outflow.Length]);
        var limits = new StatedLimits(whole);
        static double Worth(double price, double limit) => price > 0 ? price * limit : 0;
        for (var at = 0; at < leave.Length; at++)
        {
            var (step, cell) = Math.DivRem(at, network.CellCount);
            var (mayLeave, mayEnter) = (limits.Outflow(cell, step), limits.Inflow(cell, step));
            leave[at] = limits.IsGreen(cell, step) ? prices.Outflow[at] : double.PositiveInfinity;
            enter[at] = mayEnter == 0 && limits.IsRestricted(cell)
                ? double.PositiveInfinity
                : prices.Inflow[at] + prices.Storage[at];
            credit += Worth(prices.Outflow[at], mayLeave) + Worth(prices.Inflow[at], mayEnter)
                + Worth(prices.Storage[at], limits.Room(cell, 0));
        }
    }

    /// <summary>In vehicle steps: every vehicle's cheapest priced trip, less price times limit.</summary>
    public static double Of(Scenario scenario, Prices prices)
    {
        var bound = new PriceBound(scenario, prices);
        var trips = scenario.Core.Departures.GroupBy(row => row.Destination).ToArray().AsParallel().AsOrdered()
            .Select(rows => bound.CheapestTrips(rows.Key, [.. rows]));
        return trips.ToArray().Sum() - bound.credit;
    }

    private double CheapestTrips(int destination, Departures[] rows)
    {
        var moves = scenario.Ways[destination].Moves;
        var now = Array.ConvertAll(moves, left => left < 0 ? double.PositiveInfinity : Math.Min(1, left));
        var (later, total) = (now.ToArray(), 0.0);
        for (var step = scenario.Steps; step >= 0; step--)
        {
            for (var cell = 0; step < scenario.Steps && cell < moves.Length; cell++)
            {
                now[cell] = moves[cell] > 0 ? Cheapest(cell, step * moves.Length, later) : later[cell];
            }

            total += rows.Sum(row => row.Start < step && step <= row.End ? row.Rate * now[row.Origin] : 0);
            (now, later) = (later, now);
        }

        return total;
    }

    private double Cheapest(int cell, int row, double[] later)
    {
        var best = later[cell];
        foreach (var connector in network.Leaving[cell])
        {
            var into = network.To[connector];
            var moving = leave[row + cell] + enter[row + into] + later[into];
            best = moving < best ? moving : best;
        }

        return 1 + (network.WaveRatio[cell] * prices.Storage[row + cell]) + best;
    }
}
