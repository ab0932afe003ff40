namespace Dta.Reports;

// The map as the pages read it. web/src/map/network.ts is the other side, and explains the fields.
internal sealed record NetworkMap(
    int Width,
    int Height,
    bool Schematic,
    double StepSeconds,
    int Steps,
    IReadOnlyList<MapSegment> Segments,
    IReadOnlyList<MapPlace> Places,
    double Trips,
    IReadOnlyList<Bottleneck> Bottlenecks,
    int LikelyBidders = 0)
{
    public string? Credit { get; init; }

    public IReadOnlyList<MapChange> Changes { get; init; } = [];
}

internal sealed record MapSegment(
    string Road, bool Minor, string? Region, double Capacity, IReadOnlyList<int> Points, IReadOnlyList<string> Cells);

internal sealed record MapPlace(
    string Name, string Label, int X, int Y, string? Origin, string? Destination, IReadOnlyList<int> Access);
