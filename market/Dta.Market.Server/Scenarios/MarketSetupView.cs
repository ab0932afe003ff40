using System.Text.Json.Serialization;

namespace Dta.Market.Server;

/// <summary>A market as a scenario file has it, so that a client can send it back.</summary>
internal sealed record MarketSetupView(double ValueOfTimePerHour, int? WindowSteps, BottleneckView[] Bottlenecks)
{
    public static MarketSetupView Of(MarketSetup market) => new(
        market.ValueOfTimePerHour,
        market.WindowSteps,
        [
            .. market.Bottlenecks.Select(neck =>
                new BottleneckView(
                    neck.Id, neck.Cells, neck.Capacities is null ? neck.Capacity : null, neck.Capacities)),
        ]);
}

internal sealed record BottleneckView(
    string Id,
    IReadOnlyList<string> Cells,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? Capacity,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<int?>? Capacities);

/// <summary><c>Market</c> is null when no market helps.</summary>
internal sealed record ProposalView(MarketSetupView? Market, MarketForecast Forecast);
