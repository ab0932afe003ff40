using Dta.Reports;

namespace Dta;

/// <summary>The map that the service sends, which also tells how many would bid.</summary>
internal static class MarketMap
{
    public static string Of(Scenario scenario) => MapData.Network(scenario, LikelyBidders(scenario));

    /// <summary>As many as are simulated by default.</summary>
    private static int LikelyBidders(Scenario scenario)
    {
        try
        {
            return scenario.Market is null
                ? 0
                : (int)Math.Round(Core.Market.SimulatedBids.interested(
                    PermitMarket.ForClearing(scenario).Setup));
        }
        catch (InputException)
        {
            // A market at fault is reported when a round opens. The map is needed to mend it.
            return 0;
        }
    }
}
