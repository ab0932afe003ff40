namespace Dta.Cli.Comparing;

/// <summary>A row of a comparison. Without a method, everyone takes the free-flow quickest route.</summary>
internal sealed record Contender(string Name, SolveMethod? Method, bool Fifo = false)
{
    public static IReadOnlyList<Contender> All { get; } =
    [
        new("quickest", null),
        .. Enum.GetValues<SolveMethod>().Select(method => new Contender(Words.Of(method), method)),
        new("rolling-fifo", SolveMethod.Rolling, Fifo: true),
    ];

    public static IEnumerable<string> Names => All.Select(contender => contender.Name);

    public static Contender? Named(string? name) =>
        All.FirstOrDefault(contender => contender.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>What one run came to. Status is spelled as in summary.json.</summary>
internal sealed record Figures(
    string Status,
    bool StoppedEarly,
    double Hours,
    double RoutingOnlyHours,
    double CompletedTrips,
    double UnfinishedTrips,
    double QueueHours,
    double? LowerBoundHours,
    double Seconds,
    long PeakBytes);

/// <summary>A contender's figures, or why it has none.</summary>
internal sealed record Entry(Contender Contender, Figures? Figures, string? Refusal = null);
