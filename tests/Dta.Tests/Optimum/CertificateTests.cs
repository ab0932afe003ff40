using Dta.Core;

namespace Dta.Tests;

public sealed class CertificateTests
{
    /// <summary>The prices end early, so signals and closures must be heeded after the last of them.</summary>
    [Fact]
    public void Any_prices_prove_the_same_bound_here_and_in_verify()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            var plain = RandomScenarios.Create(seed);
            var closed = plain.Connectors.First(connector => connector.From == "in0").To;
            var scenario = plain.ToBuilder().AddRestrictions([new(closed, 2, 9, 0)]).Build();
            var prices = Certificate.noPrices(scenario.Core);
            for (var at = 0; at < seed % 6 * scenario.Cells.Count; at++)
            {
                if (scenario.Cells[at % scenario.Cells.Count].Kind == CellKind.Road)
                {
                    (prices.Outflow[at], prices.Inflow[at], prices.Storage[at]) =
                        (random.NextDouble(), random.NextDouble(), random.NextDouble());
                }
            }

            Assert.Equal(PriceBound.Of(scenario, prices), Certificate.bound(1, scenario.Core, prices), 1e-8);
        }
    }
}
