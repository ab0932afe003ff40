namespace Dta.Import.Cells;

/// <summary>Cuts links into cells under a triangular fundamental diagram, and joins them at nodes and zones.</summary>
internal sealed class CellCutter(ImportJob job, RoadNetwork network, TurnGraph turns, double stepSeconds)
{
    private static readonly TurnControl Uncontrolled = new(null, null);

    private readonly List<Cell> cells = [];
    private readonly List<Connector> connectors = [];
    private readonly HashSet<string> stems = [];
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
            cells.Add(Placed(plain, ids[position], link, (position + 0.5) / count));
            if (position > 0)
            {
                connectors.Add(new Connector(ids[position - 1], ids[position]));
            }
        }

        var groups = ByControl(number);
        var exits = new Exit[groups.Length];
        foreach (var (index, (control, onward)) in groups.Index())
        {
            exits[index] = new Exit(groups.Length == 1 ? ids[^1] : $"{ids[^1]}t{index + 1}", onward);
            var last = control == Uncontrolled ? plain : LastCell(link, control) with { Road = plain.Road };
            cells.Add(Placed(last, exits[index].Cell, link, (count - 0.5) / count));
        }

        connectors.AddRange(count > 1 ? exits.Select(exit => new Connector(ids[^2], exit.Cell)) : []);
        return new Road(count > 1 ? [ids[0]] : Array.ConvertAll(exits, exit => exit.Cell), exits);
    }

    /// <summary>Turns with one green share a cell, but a turn with less capacity than its link needs its own.</summary>
    private (TurnControl Control, int[] Onward)[] ByControl(int link)
    {
        var onward = turns.After(link).ToArray();
        if (!onward.Any(next => network.Controls.ContainsKey(new Turn(link, next))))
        {
            return [(Uncontrolled, onward)];
        }

        (TurnControl Control, int? Alone) Key(int next)
        {
            var control = network.Controls.GetValueOrDefault(new Turn(link, next), Uncontrolled);
            var isNarrow = control.Capacity < network.Links[link].Capacity;
            return isNarrow ? (control, next) : (control with { Capacity = null }, null);
        }

        return [.. onward.GroupBy(Key).Select(group => (group.Key.Control, group.ToArray()))];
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
            MaxFlow = flow,
            MaxVehicles = flow * (1 + (1 / waveRatio)),
            WaveRatio = waveRatio,
        };
    }

    private Cell Placed(Cell cell, string id, RoadLink link, double fraction)
    {
        var (from, to) = (network.Nodes[link.From].Point!.Value, network.Nodes[link.To].Point!.Value);
        return At(cell, id, from.X + (fraction * (to.X - from.X)), from.Y + (fraction * (to.Y - from.Y)));
    }

    private static Cell At(Cell cell, string id, double x, double y) =>
        cell with { Id = id, X = Math.Round(x, 7), Y = Math.Round(y, 7) };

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
        cells.AddRange([At(source, source.Id, x, y), At(sink, sink.Id, x, y)]);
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

        var distinct = targets.Distinct().Where(to => to != cell && to != ownSink);
        connectors.AddRange(distinct.Select(to => new Connector(cell, to)));
    }

    private sealed record Exit(string Cell, int[] Onward);

    private sealed record Road(string[] Entries, Exit[] Exits);
}
