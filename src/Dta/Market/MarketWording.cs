namespace Dta;

/// <summary>A market's set-up in plain words.</summary>
internal static class MarketWording
{
    public static string Permits(Bottleneck neck, int? windowSteps)
    {
        if (neck.Capacities is not { } capacities)
        {
            return $"{neck.Capacity:N0} permits "
                + (windowSteps is { } steps ? $"in every {steps:N0} steps" : "in all");
        }

        var (least, most) = (capacities.Min(), capacities.Max());
        return least is null
            ? "unpriced in every window"
            : $"{(least == most ? "" : $"{least:N0} to ")}{most:N0} permits a window, "
                + $"in {capacities.Count(permits => permits is not null):N0} of {capacities.Count:N0} windows";
    }
}
