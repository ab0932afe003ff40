namespace Dta.Core.DantzigWolfe

open Dta.Core.Modeling

/// A column of the restricted master.
[<Struct>]
type PooledColumn =
    {
        Column: Column
        Standing: Standing
        /// Iterations since it was last in the basis.
        Idle: int
    }

/// A shared limit that the restricted master has a row for.
[<Struct>]
type MasterRow =
    {
        Limit: int
        /// Its dual price in the last solve.
        Latest: float
        /// Its price in the best bound so far.
        Centre: float
        /// Of the row, its overflow and its spare capacity.
        Standings: struct (Standing * Standing * Standing)
        /// Iterations since it last had a price.
        Unpriced: int
    }

/// All that the master knows between iterations. The simplex basis is part of it, so a run that continues from a
/// saved state pivots exactly as an unbroken one.
type MasterState =
    {
        Iteration: int
        Columns: PooledColumn[]
        Rows: MasterRow[]
        /// By convexity row.
        Groups: Standing[]
        /// How far the next prices may lie from the centre, in steps.
        Reach: float
        /// The columns in use in the best plan so far; none for the loading of the quickest routes.
        BestColumns: Column[]
        BestWeights: float[]
        /// In vehicle steps: the cost of that plan.
        Upper: float
        /// In vehicle steps: what the centre's prices prove.
        Lower: float
        /// The objective of the last restricted master, (4-11).
        Objective: float
        /// What the last prices proved by themselves.
        LatestBound: float
        Pivots: int
        /// The last iteration changed nothing, so neither would the next.
        Settled: bool
    }
