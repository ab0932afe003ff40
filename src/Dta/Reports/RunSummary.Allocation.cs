using Dta.Reports;

namespace Dta;

public sealed partial record RunSummary
{
    /// <summary>What the report adds if this traffic is an allocation's. The market supplies it.</summary>
    internal Func<MapLayout, object>? AllocationFigures { get; init; }
}
