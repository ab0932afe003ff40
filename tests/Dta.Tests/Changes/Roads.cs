namespace Dta.Tests.Changes;

/// <summary>Networks whose queues can be worked out by hand.</summary>
internal static class Roads
{
    public const string Header = "road,start_minute,end_minute,capacity_per_hour,toll\n";

    /// <summary>One road of 10 minutes for 3,600 an hour. 2,400 trips leave in the first hour.</summary>
    public static ScenarioBuilder Highway(double stepSeconds = 60)
    {
        var perMinute = (int)(60 / stepSeconds);
        return new ScenarioBuilder("highway", stepSeconds, 120 * perMinute)
            .Source("town").Road("highway", stepSeconds, 4 * stepSeconds, cells: 10 * perMinute).Sink("port")
            .Connect("town", "highway", "port")
            .Demand("town", "port", 40.0 / perMinute, 0, 60 * perMinute);
    }

    /// <summary>The same with a bypass of 16 minutes.</summary>
    public static ScenarioBuilder WithBypass() =>
        Highway().Road("bypass", 60, 240, cells: 16).Connect("town", "bypass", "port");
}
