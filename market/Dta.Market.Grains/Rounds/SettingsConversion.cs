namespace Dta.Market.Grains;

internal static class SettingsConversion
{
    /// <summary>The library's options for these settings. Settings that it would not take are refused.</summary>
    public static AllocationOptions ToOptions(this RoundSettings settings)
    {
        var options = new AllocationOptions
        {
            Method = settings.Method switch
            {
                "auto" => AllocationMethod.Auto,
                "genetic" => AllocationMethod.Genetic,
                "highest-bid" => AllocationMethod.HighestBid,
                _ => throw RefusedException.Field("method", "The method is auto, genetic or highest-bid."),
            },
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
}
