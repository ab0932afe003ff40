using System.Text.Json;
using System.Text.Json.Serialization;

namespace Dta.Reports;

/// <summary>The JSON from which the report and the web client draw their maps.</summary>
internal static class MapData
{
    /// <summary>The default encoder escapes &lt;, so no name can end the script element that holds it.</summary>
    public static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    public static string Network(Scenario scenario) => JsonSerializer.Serialize(
        new MapLayout(scenario).Draw(_ => true) with { LikelyBidders = LikelyBidders(scenario) }, Json);

    /// <summary>It fits the map of any scenario with the same cells and connectors.</summary>
    public static string Traffic(RunResult result) =>
        JsonSerializer.Serialize(TrafficFrames.Of(result, new MapLayout(result.Scenario)), Json);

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
