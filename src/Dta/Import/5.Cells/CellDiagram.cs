namespace Dta.Import;

/// <summary>The capacity and storage of each cell of a link, under a triangular fundamental diagram.</summary>
internal sealed class CellDiagram
{
    /// <summary>Vehicles per kilometre and lane at a standstill.</summary>
    private const double UsualJamDensity = 150;

    private const double LeastWaveRatio = 0.001;

    private readonly ImportJob job;
    private readonly RoadNetwork network;
    private readonly Cutting cutting;

    /// <summary>By link: the vehicles that its cells hold for neighbours that have none.</summary>
    private readonly double[] lodged;

    public CellDiagram(ImportJob job, TripsOnRoads trips, Cutting cutting)
    {
        (this.job, network, this.cutting) = (job, trips.Network, cutting);
        lodged = new double[network.Links.Count];
        foreach (var (number, link) in network.Links.Index())
        {
            if (cutting.Cells[number] == 0 && Storage(link, 0, 1) is { } vehicles
                && (Host(number, trips.Open.Before, trips.Paths) ?? Host(number, trips.Open.After, trips.Paths))
                    is { } host)
            {
                lodged[host] += vehicles;
            }
        }

        if (job.Options.JamDensity is not null
            && network.Links.Count(link => link.HasCells && Storage(link, 0, 1) is null) is var unknown and > 0)
        {
            job.Notes.Warn(
                $"Links without lanes or a length in known units, where {Spelled.JamDensity} cannot apply: "
                + $"{unknown:N0}.");
        }
        else if (job.Options.JamDensity is null && network.Links.Any(link => Storage(link, 0, 1) is not null))
        {
            job.Notes.Assume(
                $"A jam holds {UsualJamDensity} vehicles per kilometre and lane, where known ({Spelled.JamDensity}).");
        }
    }

    /// <summary>Whether a link's lanes are real ones. Some files put a whole road's capacity on "1 lane".</summary>
    public static bool HasRealLanes(RoadLink link) =>
        !link.IsConnector && link.Capacity / link.Lanes <= LinkChecks.MostPerLane;

    /// <summary>The vehicles per hour of a link's cell: the least of the sections that lie in it.</summary>
    public double Capacity(int link, int position)
    {
        var (parts, count) = (network.Links[link].Parts, cutting.Cells[link]);
        var middle = (position + 0.5) / count;

        // A section that covers no cell's middle still narrows the cell that it lies in.
        return parts.Where(part => (part.From <= middle && middle < part.To)
                || (part.To - part.From < 1.0 / count && CellAt(link, (part.From + part.To) / 2) == position))
            .Min(part => part.Capacity);
    }

    /// <summary>The position of the cell at a fraction of a link's length.</summary>
    public int CellAt(int link, double fraction) =>
        Math.Min(cutting.Cells[link] - 1, (int)((fraction * cutting.Cells[link]) + 1e-9));

    /// <summary>
    /// A cell of a link that carries a number of vehicles per hour, and has a part of the room there.
    /// </summary>
    public Cell RoadCell(int link, int position, double capacity, double part = 1)
    {
        var (flow, count) = (capacity * cutting.StepSeconds / 3600, (double)cutting.Cells[link]);
        var waveRatio = job.Options.WaveRatio;
        if (Storage(network.Links[link], position / count, (position + 1) / count) is { } own && flow > 0)
        {
            // Full flow needs room for two steps of it, and capacity comes before storage.
            var vehicles = part * (own + (lodged[link] / count));
            waveRatio = 1 / Math.Clamp((vehicles / flow) - 1, 1, 1 / LeastWaveRatio);
        }

        return new Cell("", CellKind.Road)
        {
            MaxFlow = flow,
            MaxVehicles = flow * (1 + (1 / waveRatio)),
            WaveRatio = waveRatio,
            Road = network.Links[link].Road,
        };
    }

    public void WarnOfSlowLinks()
    {
        foreach (var link in network.Links.Where(
            link => Storage(link, 0, 1) < 2 * link.LeastCapacity * link.Seconds / 3600))
        {
            job.Notes.Tally("Links too slow for their capacity at this jam density, given a wave ratio of 1", link.Id);
        }
    }

    /// <summary>The vehicles that a link holds between two fractions of its length; null if that is unknown.</summary>
    private double? Storage(RoadLink link, double from, double to)
    {
        var density = job.Options.JamDensity
            ?? (HasRealLanes(link) && !job.Options.HasWaveRatio ? UsualJamDensity : null);
        return density is null || link is not { Lanes: not null, Meters: > 0, Seconds: > 0 } ? null
            : density / 1000 * link.Meters * link.Parts.Sum(part =>
                (part.Lanes ?? link.Lanes) * Math.Max(0, Math.Min(to, part.To) - Math.Max(from, part.From)));
    }

    /// <summary>The nearest link with cells along the busiest way from one that has none.</summary>
    private int? Host(int link, int[][] neighbours, FreeFlowPaths paths)
    {
        HashSet<int> passed = [];
        while (cutting.Cells[link] == 0)
        {
            if (!passed.Add(link) || neighbours[link].Length == 0)
            {
                return null;
            }

            link = neighbours[link].MaxBy(other => (paths.Load[other], network.Links[other].Capacity));
        }

        return link;
    }
}
