namespace Dta.Import;

/// <summary>
/// One signal's phases laid out in time. Barriers follow one another; within one, all rings start together and run
/// their phases by position, and the barrier lasts as long as its longest ring.
/// </summary>
internal sealed class RingDiagram
{
    private const double Slack = 0.05;

    private readonly Dictionary<string, double> starts = [];

    public RingDiagram(IReadOnlyList<TimingPhase> phases)
    {
        Phases = phases;
        foreach (var barrier in phases.GroupBy(phase => phase.Place.Barrier).OrderBy(barrier => barrier.Key))
        {
            var ends = barrier.GroupBy(phase => phase.Place.Ring).Select(ring => ring
                .OrderBy(phase => phase.Place.Position)
                .Aggregate(
                    Seconds, (time, phase) => (starts[phase.Id] = time) + phase.Green + phase.Clearance)).ToArray();
            HasUnevenRings |= ends.Max() - ends.Min() > Slack;
            Seconds = ends.Max();
        }
    }

    public IReadOnlyList<TimingPhase> Phases { get; }

    /// <summary>The length of all barriers.</summary>
    public double Seconds { get; }

    public bool HasUnevenRings { get; }

    public bool Fills(double cycle) => Math.Abs(Seconds - cycle) <= Slack;

    public (double From, double To) Green(TimingPhase phase) => (starts[phase.Id], starts[phase.Id] + phase.Green);

    /// <summary>These times in another plan's order of phases; null if the two have different phase numbers.</summary>
    public RingDiagram? InOrderOf(IReadOnlyList<TimingPhase> other)
    {
        var places = other.ToDictionary(phase => phase.Number, phase => phase.Place);
        return places.Count == Phases.Count && Phases.All(phase => places.ContainsKey(phase.Number))
            ? new RingDiagram([.. Phases.Select(phase => phase with { Place = places[phase.Number] })])
            : null;
    }
}
