namespace Dta.Core.Modeling

open System.Threading

/// The solvers that come with OR-Tools. Only HiGHS takes integer decisions.
[<RequireQualifiedAccess>]
type Backend =
    | Clp
    | Glop
    | Highs
    | Pdlp

/// The place of a decision or a constraint in a simplex basis.
type Standing =
    | AtLeast = 0uy
    | Basic = 1uy
    | AtMost = 2uy

/// A simplex basis as plain data: for each family's name, the standing at each position.
type Basis = { OfDecisions: Map<string, Standing[]>; OfConstraints: Map<string, Standing[]> }

type Settings =
    {
        Backend: Backend
        /// Where CLP and HiGHS start. Decisions that it lacks start at their least value, and constraints slack,
        /// so the basis of a model also serves that model with more keys or families.
        Start: Basis option
        /// The primal simplex method suits a start that is nearly feasible, the dual one a start with right prices.
        Primal: bool
        /// Ends the solve early. For a time limit, use a token that cancels itself.
        Stop: CancellationToken
        /// PDLP's relative accuracy, and the relative gap at which an integer search ends.
        Tolerance: float
        /// Ends an integer search at the same point on every run, which a time limit does not.
        MostNodes: int option
    }

[<RequireQualifiedAccess>]
module Settings =
    let using (backend: Backend) : Settings =
        {
            Backend = backend
            Start = None
            Primal = false
            Stop = CancellationToken.None
            // The usual default of integer solvers.
            Tolerance = 1e-4
            MostNodes = None
        }

[<RequireQualifiedAccess>]
type Outcome =
    | Optimal
    /// Ended early. Any values are the solver's last: feasible in an integer search, but perhaps not in an LP.
    | Stopped
    /// No values satisfy the constraints, or the objective has no limit. Presolvers cannot always tell which.
    | NoOptimum
    | Failed

/// What a back end found, in the order of the matrix. An array is empty where it has nothing to give.
type internal Answer =
    {
        Outcome: Outcome
        Values: float[]
        Duals: float[]
        /// The columns, then the rows.
        Standings: Standing[]
        Iterations: int
    }

    static member Without(outcome: Outcome) : Answer =
        { Outcome = outcome; Values = [||]; Duals = [||]; Standings = [||]; Iterations = 0 }
