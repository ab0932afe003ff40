namespace Dta.Import;

/// <summary>Where a link lies on the map.</summary>
internal static class LinkCourse
{
    public static MapPoint[] Of(RoadNetwork network, RoadLink link) =>
    [
        .. (link.Geometry ?? [network.Nodes[link.From].Point!.Value, network.Nodes[link.To].Point!.Value])
            .Select(point => Rounded(point.X, point.Y)),
    ];

    /// <summary>A centimetre in degrees.</summary>
    public static MapPoint Rounded(double x, double y) => new(Math.Round(x, 7), Math.Round(y, 7));
}
