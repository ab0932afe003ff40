namespace Dta.Core.DantzigWolfe

open Dta.Core

/// Vehicles that share a convexity row: those of an OD pair that first stand in their origin at one step.
[<Struct>]
type Cohort = { Step: int; Vehicles: float }

/// What the master and every sub-problem know. Any node can work it out from the scenario.
[<ReferenceEquality>]
type Problem =
    {
        Scenario: Scenario
        /// Whether it is decomposed as in PublishedForm, or as in TripForm.
        Published: bool
        /// By OD pair.
        Cohorts: Cohort[][]
        /// By OD pair, and one more: the number of its first convexity row.
        FirstGroup: int[]
    }

    member this.GroupCount: int = Array.last this.FirstGroup

/// An extreme point of a sub-problem: one trip through space and time, or in the published form the flows of a pair.
type Column =
    {
        Pair: int
        /// Its convexity row, counted within the pair.
        Group: int
        /// In steps: for one vehicle, or for the whole pair.
        Cost: float
        /// Each is step * connectors + connector, in order of step.
        Moves: int[]
        /// By move; empty for a trip.
        Vehicles: float[]
    }

/// From the master to the sub-problem of one OD pair.
type Quote =
    {
        /// The numbers of the limits that have a price.
        Limits: int[]
        /// By limit: the master's dual prices.
        Latest: float[]
        /// By limit: the prices of the best bound so far.
        Centre: float[]
        /// The prices to try, each as the weight of Centre in a blend with Latest.
        Blends: float[]
        /// By convexity row of the pair: its dual value, which a new column must undercut at the latest prices.
        ToBeat: float[]
    }

/// From a sub-problem to the master.
type Offer =
    {
        Columns: Column[]
        /// By blend: the least priced cost of all the pair's vehicles.
        Costs: float[]
        /// In the published form: the pair's own capacity rows that have a price.
        OwnLimits: int[]
        OwnPrices: float[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Problem =
    let private cohorts (steps: int) (rows: Departures seq) : Cohort[] =
        let standing = Array.zeroCreate (steps + 1)

        for row in rows do
            for step in row.Start + 1 .. row.End do
                standing[step] <- standing[step] + row.Rate

        standing
        |> Array.mapi (fun step n -> { Step = step; Vehicles = n })
        |> Array.filter (fun c -> c.Vehicles > 0.0)

    let create (published: bool) (scenario: Scenario) : Problem =
        let rows = scenario.Pairs |> Array.map (fun _ -> ResizeArray())
        Array.iter2 (fun pair row -> rows[pair].Add row) scenario.PairOf scenario.Departures
        let cohorts = rows |> Array.map (cohorts scenario.Steps)

        let groups (ofPair: Cohort[]) =
            if published then min 1 ofPair.Length else ofPair.Length

        {
            Scenario = scenario
            Published = published
            Cohorts = cohorts
            FirstGroup = cohorts |> Array.scan (fun first ofPair -> first + groups ofPair) 0
        }

    /// By convexity row: its OD pair, and its number within the pair.
    let groups (problem: Problem) : (int * int)[] =
        problem.FirstGroup
        |> Array.pairwise
        |> Array.mapi (fun pair (first, past) -> Array.init (past - first) (fun group -> pair, group))
        |> Array.concat

    /// By convexity row: what the weights of its columns add up to.
    let totals (problem: Problem) : float[] =
        if problem.Published then
            Array.create problem.GroupCount 1.0
        else
            problem.Cohorts |> Array.collect (Array.map _.Vehicles)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Quote =
    /// Writes the prices of one blend into the tables.
    let setBlend (prices: Prices) (quote: Quote) (blend: float) : unit =
        for i in 0 .. quote.Limits.Length - 1 do
            Lp.Limit.setPrice prices quote.Limits[i] (blend * quote.Centre[i] + (1.0 - blend) * quote.Latest[i])
