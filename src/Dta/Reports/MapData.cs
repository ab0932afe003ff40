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

    public static string Network(Scenario scenario, int likelyBidders = 0) =>
        JsonSerializer.Serialize(new MapLayout(scenario).Draw(_ => true) with { LikelyBidders = likelyBidders }, Json);

    /// <summary>It fits the map of any scenario with the same cells and connectors.</summary>
    public static string Traffic(RunResult result) =>
        JsonSerializer.Serialize(TrafficFrames.Of(result, new MapLayout(result.Scenario)), Json);
}
