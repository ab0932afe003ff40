namespace Dta.Import.Cells;

/// <summary>Cuts links into cells under a triangular fundamental diagram, and joins them at nodes and zones.</summary>
internal sealed class CellCutter(ImportJob job, RoadNetwork network, TurnGraph turns, double stepSeconds)
{
    private static readonly TurnControl Uncontrolled = new(null, null);

    private readonly List<Cell> cells = [];
    private readonly List<Connector> connectors = [];
    private readonly HashSet<string> stems = [];
    private readonly HashSet<Connector> joined = [];
    private readonly ILookup<int, Zone> zonesAt =
        network.Zones.SelectMany(zone => zone.Nodes.Select(node => (node, zone)))
            .ToLookup(at => at.node, at => at.zone);

    private Road[] roads = [];

    public void AddTo(ScenarioBuilder builder)
    {
        roads = [.. Enumerable.Range(0, network.Links.Count).Select(Cut)];
        foreach (var (number, road) in roads.Index())
        {
            foreach (var exit in road.Exits)
            {
                Join(exit.Cell, exit.Onward, zonesAt[network.Links[number].To]);
            }
        }

        foreach (var zone in network.Zones)
        {
            AddZone(zone);
        }

        if (job.Options.JamDensity is not null
            && network.Links.Count(
                link => link.HasCells && (link.Lanes is null || link.Meters is not > 0)) is var unknown and > 0)
        {
            job.Notes.Warn(
                $"Links without lanes or a length in known units, where --jam-density cannot apply: {unknown:N0}.");
        }

        builder.Add(cells).Add(connectors);
    }

    /// <summary>
    /// A signal sits on a cell, so the last cell is split into one for each way that turns are controlled.
    /// </summary>
    private Road Cut(int number)
    {
        var link = network.Links[number];
        var count = link.CellCount(stepSeconds);
        if (count == 0)
        {
            return new Road([], []);
        }

        // A spreadsheet would read 12.10 as the number 12.1.
        var stem = link.Id.AsSpan().ContainsAnyExceptInRange('0', '9') ? link.Id : $"link{link.Id}";
        while (!stems.Add(stem))
        {
            stem += "'";
        }

        var plain = RoadCell(link, link.Capacity) with
        {
            Road = link.Name is { } name ? $"{name} ({link.Id})" : link.Id,
        };
        var ids = Enumerable.Range(1, count).Select(position => $"{stem}.{position}").ToArray();
        for (var position = 0; position < count - 1; position++)
        {
            cells.Add(Placed(plain with { Id = ids[position] }, link, (position + 0.5) / count));
        }

        var groups = turns.After(number)
            .GroupBy(next => network.Controls.GetValueOrDefault(new Turn(number, next), Uncontrolled).Green)
            .Select(group => (Green: group.Key, Onward: group.ToArray()))
            .DefaultIfEmpty((null, []))
            .SelectMany(group => ByCapacity(number, group.Green, group.Onward))
            .ToArray();
        var exits = groups.Select((group, index) =>
            new Exit(groups.Length == 1 ? ids[^1] : $"{ids[^1]}t{index + 1}", group.Onward)).ToArray();
        foreach (var (exit, group) in exits.Zip(groups))
        {
            var last = LastCell(link, group.Control) with { Id = exit.Cell, Road = plain.Road };
            cells.Add(Placed(last, link, (count - 0.5) / count));
        }

        connectors.AddRange(ids.Zip(ids.SkipLast(1).Skip(1), (from, to) => new Connector(from, to)));
        connectors.AddRange(count > 1 ? exits.Select(exit => new Connector(ids[^2], exit.Cell)) : []);
        return new Road(count > 1 ? [ids[0]] : [.. exits.Select(exit => exit.Cell)], exits);
    }

    /// <summary>
    /// Turns with one green share a cell, except that a turn with a capacity of its own needs its own.
    /// </summary>
    private IEnumerable<(TurnControl Control, int[] Onward)> ByCapacity(int link, GreenTimes? green, int[] onward)
    {
        double? Limit(int next) => network.Controls.GetValueOrDefault(new Turn(link, next))?.Capacity is { } capacity
            && capacity < network.Links[link].Capacity ? capacity : null;
        var free = onward.Where(next => Limit(next) is null).ToArray();
        var limited = onward.Except(free).Select(next => (new TurnControl(green, Limit(next)), new[] { next }));
        return free.Length > 0 || onward.Length == 0 ? limited.Prepend((new TurnControl(green, null), free)) : limited;
    }

    private Cell LastCell(RoadLink link, TurnControl control)
    {
        var capacity = control.Capacity ?? link.Capacity;
        if (control.Green?.InSteps(stepSeconds) is { } green)
        {
            GreenWindow[] windows =
            [
                .. green.Windows.Select(window => new GreenWindow((int)window.From, (int)window.To)),
            ];
            return RoadCell(link, capacity) with { Signal = new Signal((int)green.Cycle, (int)green.Offset, windows) };
        }

        if (control.Green is not null)
        {
            job.Notes.Tally(
                "Signals whose cycle is under four steps, replaced by their average capacity", link.Id,
                "Use a shorter --step-seconds.");
        }

        var cell = RoadCell(link, capacity);
        return cell with { MaxFlow = cell.MaxFlow * (control.Green?.Share ?? 1) };
    }

    private Cell RoadCell(RoadLink link, double capacity)
    {
        var flow = capacity * stepSeconds / 3600;
        var waveRatio = job.Options.WaveRatio;
        if (job.Options.JamDensity is { } density && link is { Lanes: { } lanes, Meters: > 0, Seconds: > 0 })
        {
            // M / F, where a cell is as long as a vehicle drives in one step.
            var storage = density / 1000 * lanes * link.Meters.Value / link.Seconds * 3600 / link.Capacity;
            waveRatio = 1 / Math.Clamp(storage - 1, 1, 1000);
            if (storage < 2)
            {
                job.Notes.Tally(
                    "Links too slow for their capacity at this jam density, given a wave ratio of 1", link.Id);
            }
        }

        return new Cell("", CellKind.Road)
        {
            MaxFlow = flow, MaxVehicles = flow * (1 + (1 / waveRatio)), WaveRatio = waveRatio,
        };
    }

    private Cell Placed(Cell cell, RoadLink link, double fraction)
    {
        var (from, to) = (network.Nodes[link.From].Point!.Value, network.Nodes[link.To].Point!.Value);
        return At(cell, from.X + (fraction * (to.X - from.X)), from.Y + (fraction * (to.Y - from.Y)));
    }

    private static Cell At(Cell cell, double x, double y) => cell with { X = Math.Round(x, 7), Y = Math.Round(y, 7) };

    private void AddZone(Zone zone)
    {
        var leaving = zone.Nodes.SelectMany(node => turns.Leaving[node]).ToArray();
        var entering = zone.Nodes.SelectMany(node => turns.Entering[node]).ToArray();
        var points = zone.Nodes.Select(node => network.Nodes[node].Point!.Value).ToArray();
        var (x, y) = (points.Average(point => point.X), points.Average(point => point.Y));
        var source = new Cell(ZoneDemand.SourceId(zone), CellKind.Source)
        {
            MaxFlow = ConnectorLimit(leaving, link => turns.Leaving[link.To]),
        };
        var sink = new Cell(ZoneDemand.SinkId(zone), CellKind.Sink)
        {
            MaxFlow = ConnectorLimit(entering, link => turns.Entering[link.From]),
        };
        cells.AddRange([At(source, x, y), At(sink, x, y)]);
        Join(source.Id, leaving, [], ownSink: sink.Id);
    }

    /// <summary>
    /// Connectors with no cells leave their capacity to the source or sink, where it is less than the streets'.
    /// </summary>
    private double? ConnectorLimit(int[] access, Func<RoadLink, int[]> beyond)
    {
        var links = access.Select(link => network.Links[link]).ToArray();
        var capacity = links.Sum(link => link.Capacity);
        var streets = links.SelectMany(beyond).Distinct().Select(link => network.Links[link])
            .Where(link => link.HasCells);
        return links.All(link => !link.HasCells) && capacity < streets.Sum(link => link.Capacity)
            ? capacity * stepSeconds / 3600
            : null;
    }

    /// <summary>
    /// Connects a cell to the sinks at its end and to the links onward, passing over links that have no cells.
    /// </summary>
    private void Join(string cell, int[] onward, IEnumerable<Zone> zones, string? ownSink = null)
    {
        List<string> targets = [.. zones.Select(ZoneDemand.SinkId)];
        var seen = onward.ToHashSet();
        var waiting = new Queue<int>(onward);
        while (waiting.TryDequeue(out var link))
        {
            targets.AddRange(roads[link].Entries);
            if (!network.Links[link].HasCells)
            {
                targets.AddRange(zonesAt[network.Links[link].To].Select(ZoneDemand.SinkId));
                foreach (var next in turns.After(link).Where(seen.Add))
                {
                    waiting.Enqueue(next);
                }
            }
        }

        connectors.AddRange(
            targets.Where(to => to != cell && to != ownSink).Select(to => new Connector(cell, to)).Where(joined.Add));
    }

    private sealed record Exit(string Cell, int[] Onward);

    private sealed record Road(string[] Entries, Exit[] Exits);
}
