namespace Dta;

/// <summary>How vehicles share junctions.</summary>
public enum JunctionRule
{
    /// <summary>
    /// Merges share room by capacity, origin queues keep their order, and a blocked exit holds up a road that has one
    /// lane and no turn pocket.
    /// </summary>
    ByLanes,

    /// <summary>Vehicles pass those that wait for another exit, and merges share room by demand.</summary>
    Independent,

    /// <summary>As <see cref="ByLanes"/>, but a blocked exit holds up every road.</summary>
    InOrder,
}
