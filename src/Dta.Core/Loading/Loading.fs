/// Cell transmission loading: the ways to get a feasible plan.
module Dta.Core.Loading

/// Loads turn shares; vehicles without one take the quickest way on. Where a cell's shares for a destination add up to
/// less than 1, the rest is held back. Every listed connector must lead towards its destination.
let byShares (scenario: Scenario) (shares: MoveTable) : Plan =
    let streams, arcShares = Streams.ofShares scenario shares
    Plan.load scenario streams arcShares

/// Everyone on the free-flow quickest route.
let quickest (scenario: Scenario) : Plan = byShares scenario [||]

/// Path-based loading, (4-1) to (4-10). The routes must carry exactly the scenario's departures.
let byRoutes (scenario: Scenario) (routes: RouteDemand[]) : Plan =
    Plan.load scenario (Streams.ofRoutes scenario routes) [||]

/// Feasible flows come back as they are, holding included. Flows that break a limit are scaled down to it.
let ofFlows (scenario: Scenario) (flows: MoveTable) : Plan =
    byShares scenario (Moves.fractions scenario flows)

/// What a plan's turn shares achieve when nobody is held back.
let routingOnly (plan: Plan) : Plan =
    byShares plan.Scenario (Plan.guidance plan |> Seq.toArray)
