using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Dta.Market.Server;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record MarketRequest(
    decimal? ValueOfTimePerHour, BottleneckRequest?[]? Bottlenecks, int? WindowSteps = null)
{
    private static readonly JsonSerializerOptions AsInAFile =
        new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <summary>The scenario with this market, checked by the reader of scenario files.</summary>
    public Scenario ApplyTo(Scenario scenario)
    {
        var file = JsonNode.Parse(scenario.ToJson())!;
        file["market"] = JsonSerializer.SerializeToNode(this, AsInAFile);
        return Scenario.Parse(file.ToJsonString(), "market");
    }
}

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record BottleneckRequest(string? Id, string?[]? Cells, int? Capacity, int?[]? Capacities = null);
