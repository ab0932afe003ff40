namespace Dta.Core

/// The share of every arc in one step: 1 on each slot's first arc, unless the step lists the slot.
type internal StepShares(streams: Streams) =
    let values = Array.zeroCreate<float> streams.Connector.Length
    let mutable listed: ArcShare[] = [||]

    do
        for slot in 0 .. streams.Cell.Length - 1 do
            values[streams.FirstArc[slot]] <- 1.0

    member _.Values: float[] = values

    member _.Use(shares: ArcShare[][], step: int) : unit =
        for share in listed do
            values[share.Arc] <- 0.0

        for share in listed do
            values[streams.FirstArc[share.Slot]] <- 1.0

        listed <- if step < shares.Length then shares[step] else [||]

        for share in listed do
            values[streams.FirstArc[share.Slot]] <- 0.0

        for share in listed do
            values[share.Arc] <- values[share.Arc] + share.Share

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal StepShares =
    /// Shares that add up to 1 do so only to within this.
    [<Literal>]
    let Rounding = 1e-14

    /// The part of a slot's vehicles that its shares send nowhere.
    let held (streams: Streams) (shares: float[]) (slot: int) : float =
        let mutable rest = 1.0

        for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
            rest <- rest - shares[arc]

        if rest > Rounding then rest else 0.0
