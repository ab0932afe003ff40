namespace Dta.Market.Grains;

internal static class SettingsConversion
{
    /// <summary>The library's options for these settings. Settings that it would not take are refused.</summary>
    public static AllocationOptions ToOptions(this RoundSettings settings)
    {
        var options = new AllocationOptions
        {
            Method = MethodOf(settings.Method),
            Guard = settings.Guard,
            Unsold = settings.Unsold switch
            {
                "release" => UnsoldPermits.Release,
                "closed" => UnsoldPermits.Closed,
                _ => throw RefusedException.Field("unsold", "The rule for unsold permits is release or closed."),
            },
            TimeWeight = settings.TimeWeight,
            RevenueWeight = settings.RevenueWeight,
            Seed = settings.Seed,
            Population = settings.Population,
            Generations = settings.Generations,
            Crossover = settings.Crossover,
            Mutation = settings.Mutation,
        };
        InputRefusal.ThrowIfAny(options.Check());
        return options;
    }

    public static AllocationMethod MethodOf(string? name) => name switch
    {
        "auto" => AllocationMethod.Auto,
        "genetic" => AllocationMethod.Genetic,
        "highest-bid" => AllocationMethod.HighestBid,
        RoundSettings.Clearing => AllocationMethod.Clearing,
        _ => throw RefusedException.Field("method", "The method is auto, genetic, highest-bid or clearing."),
    };

    /// <summary>The library's options for simulated travelers in a round with these settings.</summary>
    public static SimulatedBidOptions ToOptions(this SimulationRequest request, RoundSettings settings) => new()
    {
        Count = request.Count,
        Seed = request.Seed ?? 1,
        Values = request.Values switch
        {
            null or "uniform" => SimulatedValues.Uniform,
            "time" => SimulatedValues.Time,
            _ => throw RefusedException.Field("values", "The values are uniform or time."),
        },
        FlexibleMinutes = request.FlexibleMinutes switch
        {
            < 0 => throw RefusedException.Field("flexibleMinutes", "Give 0 or more minutes."),
            > 0 when settings.Method != RoundSettings.Clearing => throw RefusedException.Field(
                "flexibleMinutes",
                $"The method {settings.Method} cannot move a departure. Open the round with clearing."),
            var minutes => minutes ?? 0,
        },
    };
}
