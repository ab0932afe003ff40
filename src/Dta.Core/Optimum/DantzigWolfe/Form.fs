namespace Dta.Core.DantzigWolfe

open System
open System.Threading
open Dta.Core

/// A solution of the restricted master.
type SolvedMaster =
    {
        /// With the new basis and prices.
        State: MasterState
        /// By column: lambda.
        Weights: float[]
        /// By convexity row: phi.
        GroupDuals: float[]
        /// Whether the reach held a price back.
        Confined: bool
    }

/// All in which the decomposition of chapter 4 and the faster one by trips differ.
type IForm =
    /// Shows each limit that one unit of the column uses, with the amount: its coefficients in (4-12) to (4-15).
    /// A limit may come twice.
    abstract VisitUses: column: Column * visit: Action<int, float> -> unit
    /// Section 4.1: a column for each convexity row, from the loading of the quickest routes.
    abstract FirstColumns: quickest: Plan -> Column[]
    abstract FirstRows: columns: Column[] -> MasterRow[]
    /// The prices that sub-problems try, each as the weight of the centre in a blend with the master's.
    abstract Blends: float[]
    /// The prices at which the master may sell and buy a row's capacity. At 0 there is no trade.
    abstract TradePrices: state: MasterState * row: MasterRow -> struct (float * float)
    /// The sub-problem of an OD pair, or None if it was stopped. `scratch` is zeroed room for prices.
    abstract Offer: pair: int * quote: Quote * scratch: Prices * stop: CancellationToken -> Offer option
    /// The state with the bound that the offers prove, and the rows to add.
    abstract Absorb: threads: int * solved: SolvedMaster * offers: Offer[] -> MasterState * MasterRow[]
    /// The master's weighted columns, brought within the limits.
    abstract Mend: inUse: (Column * float)[] * stop: CancellationToken -> (Column * float)[]
    abstract NextReach: solved: SolvedMaster * after: MasterState -> float
