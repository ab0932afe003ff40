namespace Dta;

public sealed partial class Scenario
{
    /// <summary>
    /// A copy under another junction rule. A scenario does not know its lanes, so with
    /// <see cref="JunctionRule.ByLanes"/> its roads keep their own <see cref="Cell.InOrder"/>.
    /// </summary>
    /// <exception cref="InputException">There is no such rule.</exception>
    public Scenario WithJunctions(JunctionRule rule)
    {
        if (!Enum.IsDefined(rule))
        {
            throw new InputException(Spelled.Junctions, $"It is {rule}.", "Use by-lanes, independent or in-order.");
        }

        bool InOrder(Cell cell) => rule != JunctionRule.Independent && cell.Kind switch
        {
            CellKind.Source => true,
            CellKind.Road => rule == JunctionRule.InOrder || cell.InOrder,
            _ => false,
        };

        var builder = ToBuilder().Merges(rule == JunctionRule.Independent ? MergeRule.Demand : MergeRule.Capacity);
        builder.Cells.Clear();
        return builder.Add(Cells.Select(cell => cell with { InOrder = InOrder(cell) })).Build();
    }
}
