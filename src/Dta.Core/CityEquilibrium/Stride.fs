namespace Dta.Core.ShareEquilibrium

open Dta.Core

/// How far shares move in one iteration. An exit loses the part stride x excess of its share, where the excess is its
/// cost above the cheapest exit's, in units of `UnitCost`.
type Stride =
    {
        /// The most that a stride can be, and the largest part of its share that an exit can lose.
        Largest: float32
        /// A new stride, as a part of the largest.
        First: float32
        /// The factor on a stride whose last move still pays.
        Growth: float32
        /// In steps.
        UnitCost: float32
        /// A greater excess counts as this much, since costs in a gridlock say little.
        MostExcess: float32
    }

/// The figures are the best compromise that was measured on signalled grids, motorway networks and city streets.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Stride =
    /// The factor on a stride that has overshot.
    [<Literal>]
    let Shrinkage = 0.5f

    /// The smallest stride, as a part of the largest.
    [<Literal>]
    let Smallest = 0.003f

    let private partOfMeanTrip (part: float) (scenario: Scenario) =
        let steps (row: Departures) =
            row.Vehicles * float scenario.Ways[row.Destination].Moves[row.Origin]

        let trips = Scenario.trips scenario

        float32 (
            part
            * (if trips > 0.0 then Array.sumBy steps scenario.Departures / trips else 1.0)
        )

    let forOwnCosts (scenario: Scenario) : Stride =
        {
            Largest = 0.5f
            First = 0.3f
            Growth = 1.2f
            UnitCost = partOfMeanTrip 0.25 scenario
            MostExcess = 8.0f
        }

    /// Marginal costs jump whenever a queue forms or clears, so these strides start small.
    let forMarginalCosts (scenario: Scenario) : Stride =
        {
            Largest = 0.1f
            First = 0.05f
            Growth = 1.15f
            UnitCost = partOfMeanTrip 0.2 scenario
            MostExcess = 1.0f
        }

    let scaled (factor: float) (stride: Stride) : Stride =
        { stride with Largest = float32 factor * stride.Largest }
