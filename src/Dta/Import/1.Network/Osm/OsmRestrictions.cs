using Dta.Tables;
using OsmSharp;

namespace Dta.Import;

/// <summary>Applies turn restrictions: at their nodes, the network lists the turns that remain.</summary>
internal sealed class OsmRestrictions(ImportJob job, RoadNetwork network, OsmStreets streets, GmnsTimes times)
{
    private readonly int[][] entering = network.LinksByNode(link => link.To);
    private readonly int[][] leaving = network.LinksByNode(link => link.From);
    private readonly HashSet<Turn> banned = [];
    private readonly HashSet<Turn> prescribed = [];

    private readonly ILookup<long, int> linksOfWay =
        Enumerable.Range(0, network.Links.Count).ToLookup(link => streets.Stretches[link].Road.Id);

    private int timed;

    private enum Outcome
    {
        Applied,
        NotForCars,
        OffTheRoads,
        AtOtherTimes,
        Conditional,
        Unexpressed,
    }

    public static IEnumerable<long> ViaNodes(Relation relation) => Members(relation, "via", OsmGeoType.Node);

    public void Apply(ICollection<Relation> relations)
    {
        var outcomes = relations.ToLookup(Read);
        foreach (var node in banned.Select(turn => network.Links[turn.From].To).Distinct())
        {
            network.RestrictedNodes.Add(node);
            network.ListedTurns.UnionWith(
                from link in entering[node]
                from next in leaving[node]
                let turn = new Turn(link, next)
                where !banned.Contains(turn) && (!IsUTurn(turn) || prescribed.Contains(turn))
                select turn);
        }

        void Tally(Outcome outcome, string what)
        {
            foreach (var relation in outcomes[outcome])
            {
                job.Notes.Tally($"Turn restrictions that {what}, not applied", $"relation {relation.Id}");
            }
        }

        Tally(Outcome.Conditional, "have a condition other than days and hours");
        Tally(Outcome.Unexpressed, "are malformed, or lead through a way that other traffic shares");
        if (relations.Count > 0)
        {
            job.Notes.Assume(
                $"Of {relations.Count:N0} turn restrictions, {outcomes[Outcome.Applied].Count():N0} are applied; "
                + $"{outcomes[Outcome.OffTheRoads].Count():N0} are for turns that the roads for cars do not have, and "
                + $"{outcomes[Outcome.NotForCars].Count():N0} for other vehicles.");
        }

        if (timed > 0)
        {
            job.Notes.Assume(
                $"Of {timed:N0} turn restrictions for certain hours, those in force on {times.Day} at "
                + $"{ClockText.Show(times.Start)} hold for the whole run, and "
                + $"{outcomes[Outcome.AtOtherTimes].Count():N0} not at all ({Spelled.Day}, {Spelled.TimeOfDay}).");
        }
    }

    private static IEnumerable<long> Members(Relation relation, string role, OsmGeoType type) =>
        relation.Members.Where(member => member.Role == role && member.Type == type).Select(member => member.Id);

    private Outcome Read(Relation relation)
    {
        var tags = new OsmTags(relation.Tags);
        var rule = tags["restriction:motorcar"] ?? tags["restriction:motor_vehicle"] ?? tags["restriction"];
        var hours = OsmHours.OfOlderTags(tags);
        if (rule is null && (tags["restriction:motorcar:conditional"] ?? tags["restriction:conditional"]) is { } text)
        {
            var parts = text.Split('@', 2, StringSplitOptions.TrimEntries);
            (rule, hours) = (parts[0], parts[^1].Trim('(', ')'));
        }

        var exempt = tags["except"]?.Split(';', StringSplitOptions.TrimEntries) ?? [];
        if (rule is null || exempt.Intersect(OsmTags.AccessKeys).Any())
        {
            return Outcome.NotForCars;
        }

        int[] Links(string role) => [.. Members(relation, role, OsmGeoType.Way).SelectMany(way => linksOfWay[way])];
        var (from, via, to) = (Links("from"), Links("via"), Links("to"));
        var isOnly = rule.StartsWith("only_", StringComparison.Ordinal);
        var isUTurn = rule.EndsWith("u_turn", StringComparison.Ordinal);
        var paths = ViaNodes(relation).ToArray() is [var node]
            ? AtNode(from, streets.NodeNumbers.GetValueOrDefault(node, -1), to, isUTurn)
            : [.. from.Select(link => Through(link, via, to)).OfType<int[]>()];
        if (paths.Length == 0)
        {
            return Outcome.OffTheRoads;
        }

        var holds = hours is null ? true : OsmHours.Hold(hours, times.Day, times.Start);
        timed += hours is not null && holds is not null ? 1 : 0;
        return holds is null ? Outcome.Conditional
            : holds is false ? Outcome.AtOtherTimes
            : !isOnly && !rule.StartsWith("no_", StringComparison.Ordinal) ? Outcome.Unexpressed
            : (isOnly ? Prescribe(paths) : paths.All(Ban)) ? Outcome.Applied
            : Outcome.Unexpressed;
    }

    /// <summary>A way that runs on through the node leads into itself both straight on and by a U-turn.</summary>
    private int[][] AtNode(int[] starts, int node, int[] to, bool isUTurn) =>
    [
        .. from link in starts
           from next in to
           where network.Links[link].To == node && network.Links[next].From == node
               && (streets.Stretches[link].Road != streets.Stretches[next].Road
                   || IsUTurn(new Turn(link, next)) == isUTurn)
           select (int[])[link, next],
    ];

    /// <summary>The links from the first, along the via ways, to one of the last; null if they do not join.</summary>
    private int[]? Through(int first, int[] via, int[] to)
    {
        for (List<int> path = [first]; path.Count <= via.Length;)
        {
            if (Onward(path[^1]).Where(next => via.Contains(next) && !path.Contains(next)).ToArray() is not [var step])
            {
                break;
            }

            path.Add(step);
            if (Onward(step).Intersect(to).ToArray() is [var last, ..])
            {
                return [.. path, last];
            }
        }

        return null;
    }

    /// <summary>Cells do not know where a car has been, so a longer path must come down to one of its turns.</summary>
    private bool Ban(int[] path)
    {
        var turns = Turns(path);
        for (var at = 0; at < turns.Length; at++)
        {
            if (turns.Take(at).All(IsOnlyWayIn) && turns.Skip(at + 1).All(turn => Onward(turn.From).Count() == 1))
            {
                banned.Add(turns[at]);
                return true;
            }
        }

        return false;
    }

    private bool Prescribe(int[][] paths)
    {
        var turns = paths.SelectMany(Turns).ToHashSet();
        var isExact = paths.All(path => Turns(path).SkipLast(1).All(IsOnlyWayIn));
        if (isExact)
        {
            prescribed.UnionWith(turns);
            banned.UnionWith(turns
                .SelectMany(turn => leaving[network.Links[turn.From].To].Select(next => turn with { To = next }))
                .Except(turns));
        }

        return isExact;
    }

    private static Turn[] Turns(int[] path) => [.. path.Zip(path.Skip(1), (from, to) => new Turn(from, to))];

    private IEnumerable<int> Onward(int link) =>
        leaving[network.Links[link].To].Where(next => !IsUTurn(new Turn(link, next)));

    private bool IsOnlyWayIn(Turn turn) => entering[network.Links[turn.To].From]
        .All(link => link == turn.From || IsUTurn(turn with { From = link }));

    private bool IsUTurn(Turn turn) => streets.Stretches[turn.From].Nodes[^2] == streets.Stretches[turn.To].Nodes[1];
}
