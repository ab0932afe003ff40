using Dta.Tables;

namespace Dta.Import;

/// <summary>Decides what the ids in a demand table name, zones or nodes, and makes the network's zones.</summary>
internal static class GmnsZones
{
    public static void Add(ImportJob job, RoadNetwork network, GmnsNodes nodes, TripTable trips)
    {
        // Zone 0 is how many tools write "no zone".
        var zones = Enumerable.Range(0, network.Nodes.Count)
            .Where(node => nodes.ZoneIds[node] is not null)
            .GroupBy(node => nodes.ZoneIds[node]!)
            .Where(zone => zone.Key != "0" || trips.Ids.Contains("0"))
            .Select(zone =>
                new Zone(
                    zone.Key,
                    zone.Any(nodes.Centroids.Contains) ? [.. zone.Where(nodes.Centroids.Contains)] : [.. zone]))
            .ToList();
        if (job.Options.DemandByNode ?? (trips.NamesNodes || LooksKeyedByNode(job, zones, nodes, trips)))
        {
            var named = trips.Ids.Select(id => nodes.Ids.TryFind(id, out var node) ? node : -1)
                .Where(node => node >= 0);
            zones = [.. named.Distinct().Order().Select(node => new Zone(network.Nodes[node].Id, [node]))];
        }
        else if (zones.Count(zone => zone.Nodes.Count > 1) is var spread and > 0)
        {
            job.Notes.Assume(
                $"Trips start and end at any node of their zone. Zones of several nodes: {spread:N0}, with up to "
                + $"{zones.Max(zone => zone.Nodes.Count):N0}.");
        }

        network.Zones.AddRange(zones);
    }

    /// <summary>
    /// In GMNS Plus a centroid's node_id is its zone_id, unless the zones are simply the street corners.
    /// </summary>
    public static void MarkPlusCentroids(RoadNetwork network)
    {
        var centroids = network.Zones
            .SelectMany(zone => zone.Nodes.Select(node => network.Nodes[node]).Where(node => node.Id == zone.Id))
            .ToList();
        if (centroids.Count * 2 <= network.Nodes.Count)
        {
            centroids.ForEach(node => node.Passage = Passage.LastResort);
        }
    }

    private static bool LooksKeyedByNode(ImportJob job, List<Zone> zones, GmnsNodes nodes, TripTable trips)
    {
        var zoneIds = new IdIndex(zones.Select(zone => zone.Id));
        var notZones = trips.Ids.Count(id => !zoneIds.TryFind(id, out _));
        var notNodes = trips.Ids.Count(id => !nodes.Ids.TryFind(id, out _));
        if (notZones <= notNodes)
        {
            return false;
        }

        // Small zone numbers are node numbers too, so one mistyped zone proves nothing. Either most ids are no zones,
        // or several are not and the rest name a node inside the zone of that number.
        var inOwnZone = trips.Ids.Count(id => nodes.Ids.TryFind(id, out var node) && nodes.ZoneIds[node] == id);
        var byNode = notZones * 2 > trips.Ids.Count
            || (notZones >= 3 && notNodes == 0 && inOwnZone * 2 > trips.Ids.Count);
        var evidence = $"{notZones:N0} of the demand table's {trips.Ids.Count:N0} ids are no zone_id in node.csv";
        job.Notes.Warn(byNode
            ? $"Demand ids were read as node ids: {evidence}. {Spelled.DemandByNode.Set("zone", "false")} overrides "
                + "this."
            : $"Demand ids were read as zone ids, although {evidence}. If they are node ids, give "
                + $"{Spelled.DemandByNode.Set("node", "true")}.");
        return byNode;
    }
}
