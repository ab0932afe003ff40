using Dta.Core.Regions;

namespace Dta.Market.Grains;

/// <summary>
/// One region's states, and what its neighbours sent for each, by version. A version never changes. A step keeps the
/// one that it starts from and the one that it makes, and lets go of the rest.
/// </summary>
internal sealed class RegionVersions
{
    private readonly Dictionary<Guid, RegionTurn> turns = [];

    // A neighbour's mail can come before this region has made the version that it is for.
    private readonly Dictionary<(Guid Version, int Neighbour), float[]> mail = [];

    public RegionTurn this[Guid version] => turns.GetValueOrDefault(version) ?? throw Lost();

    public static RefusedException Lost() => new(Refusal.Unavailable, "A region no longer has the state asked for.");

    public void Add(Guid version, RegionTurn turn) => turns.Add(version, turn);

    public void Hear(Guid version, int neighbour, float[] values) => mail[(version, neighbour)] = values;

    /// <summary>By neighbour.</summary>
    public float[][] Inbox(Guid version, int[] neighbours) =>
        [.. neighbours.Select(other => mail.GetValueOrDefault((version, other)) ?? throw Lost())];

    public void KeepOnly(Guid from, Guid next)
    {
        foreach (var version in turns.Keys.Where(version => version != from && version != next))
        {
            turns.Remove(version);
        }

        foreach (var letter in mail.Keys.Where(letter => letter.Version != from && letter.Version != next))
        {
            mail.Remove(letter);
        }
    }
}
