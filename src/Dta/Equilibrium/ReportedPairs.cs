using Dta.Reports;
using static Dta.Tables.TableReader;

namespace Dta;

/// <summary>The OD pairs whose routes an equilibrium reports.</summary>
internal static class ReportedPairs
{
    /// <summary>With more pairs, the route files would outweigh the rest of the result.</summary>
    public const int Most = 50_000;

    /// <summary>A test of a pair's number, or null if none is reported.</summary>
    public static Predicate<int>? Of(Scenario scenario, IReadOnlyList<(string Origin, string Destination)> named)
    {
        var pairs = scenario.Core.Pairs;
        if (named.Count == 0)
        {
            return pairs.Length <= Most ? _ => true : null;
        }

        static bool Names(string name, string id) => name == id || name == PlaceNames.Stem(id);
        var (chosen, faults) = (new HashSet<int>(), new FaultList());
        foreach (var (origin, destination) in named)
        {
            var found = Enumerable.Range(0, pairs.Length)
                .Where(pair => Names(origin, scenario.Cells[pairs[pair].From].Id)
                    && Names(destination, scenario.DestinationId(pairs[pair].To)))
                .ToList();
            chosen.UnionWith(found);
            if (found.Count == 0)
            {
                faults.Add(
                    Spelled.RoutesOf,
                    $"No trips go from {Quote(origin)} to {Quote(destination)}.",
                    "Name two zones, or a source and a sink, that the demand joins.");
            }
        }

        faults.ThrowIfAny();
        return chosen.Contains;
    }
}
