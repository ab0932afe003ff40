namespace Dta.Import;

/// <summary>Keeps through traffic out of zones that hang on connectors, where it would find free short cuts.</summary>
internal static class Centroids
{
    public static void Guard(ImportJob job, RoadNetwork network)
    {
        // Whatever the files call them, a zone's links are connectors if none of them takes any time.
        var zoneNodes = network.Zones.SelectMany(zone => zone.Nodes).ToHashSet();
        var instant = zoneNodes.Except(network.NodesOn(link => link.Seconds > 0)).ToHashSet();
        for (var number = 0; number < network.Links.Count; number++)
        {
            if (network.Links[number] is var link && (instant.Contains(link.From) || instant.Contains(link.To)))
            {
                network.Links[number] = link with { IsConnector = true };
            }
        }

        var onStreet = network.NodesOn(link => !link.IsConnector);
        foreach (var number in zoneNodes)
        {
            var node = network.Nodes[number];
            node.Passage = job.Options.ThroughZones switch
            {
                true => Passage.Open,
                false => Passage.Closed,
                null when node.Passage == Passage.Open && !onStreet.Contains(number) => Passage.LastResort,
                null => node.Passage,
            };
        }

        if (job.Options.ThroughZones is null && zoneNodes.Count > 0)
        {
            var shut = zoneNodes.Count(node => network.Nodes[node].Passage != Passage.Open);
            var rule = shut == 0 ? "may pass through zones, as the files mark none as a centroid"
                : shut == zoneNodes.Count ? "does not pass through zones, as the files make them centroids"
                : $"may pass through the nodes of zones, except for {shut:N0} centroids";
            job.Notes.Assume($"Traffic {rule} ({Spelled.ThroughZones}).");
        }
    }
}
