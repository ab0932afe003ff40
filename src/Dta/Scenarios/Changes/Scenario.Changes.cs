using Dta.Tables;

namespace Dta;

public sealed partial class Scenario
{
    /// <summary>The trips that closures leave without a way, worked out when first asked for.</summary>
    internal Core.CutOff[] CutOffs => field ??= Restrictions.Count == 0 ? [] : Dta.Core.Closures.cutOffs(Core);

    /// <summary>
    /// A copy with the closures, capacities and tolls of a changes table, whose columns are
    /// <c>road,start_minute,end_minute,capacity_per_hour,toll</c>.
    /// </summary>
    /// <exception cref="InputException">The file is missing or at fault. It lists every faulty row.</exception>
    public Scenario WithChanges(string path) => ChangeTable.Apply(this, TextFile.FromPath(path));

    /// <summary>The same for the text of a table, which messages call <paramref name="source"/>.</summary>
    /// <exception cref="InputException">It is at fault.</exception>
    public Scenario WithChangesText(string text, string source = "changes") =>
        ChangeTable.Apply(this, TextFile.FromText(source, text));

    /// <summary>A copy in which an hour is worth this much, to drivers who weigh tolls and in its market.</summary>
    /// <exception cref="InputException">It is not above 0.</exception>
    public Scenario WithValueOfTime(double perHour) => perHour is > 0 and <= ScenarioLimits.Money
        ? ToBuilder().ValueOfTime(perHour).Market(Market is null ? null : Market with { ValueOfTimePerHour = perHour })
            .Build()
        : throw new InputException(
            Spelled.ValueOfTime, $"It is {perHour}.", "Use an amount per hour above 0, and up to a billion.");
}
