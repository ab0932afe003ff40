namespace Dta.Core

/// Who may pass whom in a loading, and whether shares may hold vehicles back.
type Discipline =
    /// Meters set the order: the network's junction options do not apply, and the vehicles in a cell mix.
    | Metered = 0
    /// The network's junction options apply. Vehicles mix in all cells but in-order sources.
    | Street = 1
    /// As on the street, and vehicles leave every cell in the order in which they entered it: (6-19) to (6-45).
    | Fifo = 2
    /// As on the street, with the shares of a metered plan scaled up so that they hold nobody back.
    | Unmetered = 3

/// The share of every arc in one step: 1 on each slot's first arc, unless the step lists the slot.
[<Sealed>]
type internal StepShares(streams: Streams, shares: ArcShare[][], discipline: Discipline) =
    let values = Array.zeroCreate<float> streams.Connector.Length
    let listed = Array.zeroCreate<bool> streams.Cell.Length
    /// By batch: the shares in use.
    let inUse = Array.create streams.BatchCount (System.ArraySegment<ArcShare> [||])

    do
        for slot in 0 .. streams.Cell.Length - 1 do
            values[streams.FirstArc[slot]] <- 1.0

    /// Where the shares of a batch begin. A step lists them in order of batch.
    let startOf (all: ArcShare[]) (batch: int) =
        let mutable low = 0
        let mutable high = all.Length

        while low < high do
            let middle = (low + high) / 2

            if all[middle].Slot < streams.Batches[batch] then low <- middle + 1 else high <- middle

        low

    let scaleUp (slot: int) =
        let first, last = streams.FirstArc[slot], streams.FirstArc[slot + 1] - 1
        let mutable moving = 0.0

        for arc in first..last do
            moving <- moving + values[arc]

        if moving > 0.0 then
            for arc in first..last do
                values[arc] <- values[arc] / moving
        else
            values[first] <- 1.0

    /// By arc.
    member _.Values: float[] = values
    /// By slot: whether its shares may be other than the default.
    member _.Listed: bool[] = listed

    /// Sets the shares of one batch of slots. Batches may be set side by side.
    member _.Use(step: int, batch: int) : unit =
        let values, listed, firstArc = values, listed, streams.FirstArc
        let before = inUse[batch]

        for at in before.Offset .. before.Offset + before.Count - 1 do
            let share = before.Array[at]
            values[share.Arc] <- 0.0
            values[firstArc[share.Slot]] <- 1.0
            listed[share.Slot] <- false

        let all = if step < shares.Length then shares[step] else [||]
        let start, past = startOf all batch, startOf all (batch + 1)
        inUse[batch] <- System.ArraySegment(all, start, past - start)

        for at in start .. past - 1 do
            let share = all[at]

            if not listed[share.Slot] then
                listed[share.Slot] <- true
                values[firstArc[share.Slot]] <- 0.0

            values[share.Arc] <- values[share.Arc] + share.Share

        if discipline = Discipline.Unmetered then
            for at in start .. past - 1 do
                if at = start || all[at].Slot <> all[at - 1].Slot then
                    scaleUp all[at].Slot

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
