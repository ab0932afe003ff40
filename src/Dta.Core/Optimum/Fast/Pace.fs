namespace Dta.Core.Fast

/// What one batch of iterations achieved, in vehicle steps.
type Assessment =
    {
        Plan: float
        Bound: float
        /// The mean of travel time + price * (use - limit). It nears the optimum long before plan or bound do.
        Lagrangian: float
        /// The priced cost of the dearest trip.
        Dearest: float
    }

/// The solver's own settings, which it adapts after every batch.
type Pace =
    {
        /// The primal step. The dual step is Gain / Eta.
        Eta: float
        Gain: float
        /// The part of the averaged flows and prices that is carried into the next batch.
        Memory: float
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Pace =
    /// Iterations between assessments.
    [<Literal>]
    let Batch = 50

    /// Rows are counted only now and then, so the gain stays below the 1 that an exact count would allow.
    [<Literal>]
    let private FullGain = 0.7

    /// Keeps the ratios of the two halves of the gap finite.
    [<Literal>]
    let private LeastGap = 1e-9

    [<Literal>]
    let private MostChange = 1.3

    /// Eta is per step of cost, so it starts from the length of a trip at free flow.
    let first (meanTrip: float) (dearest: float) : Pace =
        { Eta = min (0.4 / meanTrip) (Backward.Range / dearest); Gain = FullGain; Memory = 0.0 }

    /// The Lagrangian splits the gap in two. A plan above it is held up by prices that have far to go, which takes a
    /// small eta; a bound below it by noisy prices and poor routes, which takes a large one. The plan is served first,
    /// since a large eta would freeze the prices short of their goal, and then the bound follows quickly.
    let private etaChange (allowed: float) (plan: float) (gap: float) (latest: Assessment) =
        let primal = max (plan - latest.Lagrangian) (0.02 * gap)
        let dual = max (latest.Lagrangian - latest.Bound) (0.01 * gap)
        let tolerated = max (8.0 * (primal - 0.5 * allowed)) (0.3 * allowed)
        (dual / tolerated) ** 0.25 |> max (1.0 / MostChange) |> min MostChange

    /// The settings for the next batch, from the best totals before the latest.
    let next
        (target: float)
        (iteration: int)
        (bestPlan: float)
        (bestBound: float)
        (latest: Assessment)
        (pace: Pace)
        : Pace =
        let plan = min bestPlan latest.Plan
        let gap = max (plan - max bestBound latest.Bound) (LeastGap * plan)
        // Only prices that swing against their flows take the Lagrangian below a proven bound.
        let ringing = latest.Lagrangian < bestBound - 0.5 * gap

        let eta =
            if ringing then pace.Eta else pace.Eta * etaChange (target * plan) plan gap latest
        // Averaging lags behind steady progress, and pays once the iterates only circle: over the last sixth or so.
        let improving = bestPlan - latest.Plan > 0.1 * gap
        let longest = max 0.5 (1.0 - float Batch / (0.15 * float iteration))

        {
            Eta =
                eta
                |> max (0.2 / latest.Dearest)
                |> min 1.0
                |> min (Backward.Range / latest.Dearest)
            Gain = if ringing then max 0.1 (0.8 * pace.Gain) else min FullGain (1.01 * pace.Gain)
            Memory = if improving then 0.0 else min longest (1.0 / (2.0 - pace.Memory))
        }
