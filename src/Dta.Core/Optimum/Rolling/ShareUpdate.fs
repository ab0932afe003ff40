namespace Dta.Core.Rolling

/// Small changes to one step's shares, in place.
module internal ShareUpdate =
    /// The part of the way to a region's proposal that one round goes. A linear program jumps between extremes.
    [<Literal>]
    let private Trust = 0.3f

    /// The share moved per round for each step of cost that it saves, and the largest saving that counts.
    [<Literal>]
    let private Drift = 0.01f

    [<Literal>]
    let private LargestSaving = 20f

    /// A share that no driver would notice, but that would put traffic on one more road of every forecast.
    [<Literal>]
    let private SmallestShare = 1e-3f

    /// Smaller shares go to the largest, which keeps traffic sparse and the sum at 1.
    let private tidy (shares: float32[]) (first: int) (last: int) =
        let mutable largest = first
        let mutable total = 0f

        for arc in first..last do
            if shares[arc] < SmallestShare then
                shares[arc] <- 0f

            total <- total + shares[arc]

            if shares[arc] > shares[largest] then
                largest <- arc

        shares[largest] <- 1f - (total - shares[largest])

    /// Moves some of each option's share to the cheapest.
    let drift (shares: float32[]) (costs: float32[]) (first: int) (last: int) : unit =
        let mutable best = first

        for arc in first + 1 .. last do
            if costs[arc] < costs[best] then
                best <- arc

        if shares[best] < 1f then
            for arc in first..last do
                let moved =
                    min shares[arc] (Drift / 2f * min LargestSaving (costs[arc] - costs[best]))

                shares[arc] <- shares[arc] - moved
                shares[best] <- shares[best] + moved

            tidy shares first last

    /// Goes towards the `proposed` shares, which start at index 0, if the forecast agrees that they save time: a
    /// region's program may count on holding vehicles back, which the street will not do.
    let approach (shares: float32[]) (costs: float32[]) (first: int) (last: int) (proposed: float32[]) : unit =
        let mutable saving = 0f

        for arc in first..last do
            saving <- saving + costs[arc] * (shares[arc] - proposed[arc - first])

        if saving > 0f then
            for arc in first..last do
                shares[arc] <- shares[arc] + Trust * (proposed[arc - first] - shares[arc])

            tidy shares first last

    let replace (shares: float32[]) (first: int) (last: int) (proposed: float32[]) : unit =
        System.Array.Copy(proposed, 0, shares, first, last - first + 1)
        tidy shares first last
