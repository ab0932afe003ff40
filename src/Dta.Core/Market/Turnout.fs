namespace Dta.Core.Market

open Dta.Core
open Dta.Core.Equilibrium

/// Who travels when, and who of them holds a permit. Traffic depends on nothing else, whatever rule chose them.
[<ReferenceEquality>]
type Turnout =
    {
        /// By trip, then departure step: everyone.
        Demand: float[][]
        /// By offer, then departure step: those of them who hold its permits, and so drive its route.
        Holders: float[][]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Turnout =
    let noHolders (setup: MarketSetup) : float[][] =
        setup.Offers |> Array.map (fun _ -> Array.zeroCreate setup.Scenario.Steps)

    /// By trip, then step: those who hold no permit.
    let others (setup: MarketSetup) (turnout: Turnout) : float[][] =
        let others = Array.map Array.copy turnout.Demand

        for offer, holders in Array.zip setup.Offers turnout.Holders do
            let demand = others[offer.Trip]

            for step in 0 .. demand.Length - 1 do
                demand[step] <- max 0.0 (demand[step] - holders[step])

        others

    let private addTo (setup: MarketSetup) (byPool: float[]) (offer: int) (first: int) (vehicles: float[]) =
        for bottleneck in setup.Offers[offer].Via do
            for at in 0 .. vehicles.Length - 1 do
                let pool = setup.Pool(bottleneck, first + at)
                byPool[pool] <- byPool[pool] + vehicles[at]

    /// By pool: the permits that the holders take.
    let taken (setup: MarketSetup) (turnout: Turnout) : float[] =
        let permits = Array.zeroCreate setup.PoolCount
        turnout.Holders |> Array.iteri (fun offer -> addTo setup permits offer 0)
        permits

    /// By pool: the trips that use an unsold permit in this traffic.
    let released (setup: MarketSetup) (traffic: Assignment) : float[] =
        let permits = Array.zeroCreate setup.PoolCount

        for cohort, group in Seq.zip setup.Cohorts traffic.Groups do
            if group.Cap.Length > 0 then
                addTo setup permits setup.Trips[cohort.Trip].Offers[0] (group.First - 1) group.Priced[0].Rates

        permits

    /// By pool: the part of the demand for its released routes that unsold permits cover.
    let private releasedParts (setup: MarketSetup) (turnout: Turnout) (others: float[][]) =
        let wanting = Array.zeroCreate<float> setup.PoolCount

        for cohort in setup.Cohorts do
            if cohort.NeedsPermit && cohort.FreeRoutes.Length > 0 then
                others[cohort.Trip][cohort.FirstStep .. cohort.LastStep]
                |> addTo setup wanting setup.Trips[cohort.Trip].Offers[0] cohort.FirstStep

        taken setup turnout
        |> Array.mapi (fun pool sold ->
            let unsold = max 0.0 (float setup.Permits[pool] - sold)
            if unsold >= wanting[pool] then 1.0 else unsold / wanting[pool])

    /// The group with its quickest route open to the part of its demand that unsold permits cover, and that part on it.
    let private withReleased (setup: MarketSetup) (parts: float[]) (via: int[]) (group: Group) =
        let part (at: int) =
            via
            |> Array.fold (fun least bottleneck -> min least parts[setup.Pool(bottleneck, group.First - 1 + at)]) 1.0

        let cap = group.Demand |> Array.mapi (fun at vehicles -> vehicles * part at)

        for at in 0 .. cap.Length - 1 do
            group.Priced[0].Rates[ at ] <- cap[at]
            group.Free[0].Rates[ at ] <- group.Demand[at] - cap[at]

        { group with Cap = cap }

    /// The cohort's travelers who choose their route. Where it has no free route there are none.
    let private choosers (setup: MarketSetup) (everyStep: bool) (cohort: Cohort) (first: int) (demand: float[]) =
        let create = Group.create setup.Scenario.Network

        if cohort.FreeRoutes.Length = 0 then
            let quickest = setup.Offers[setup.Trips[cohort.Trip].Offers[0]].Connectors
            create None (first + 1) (Array.zeroCreate demand.Length) [| quickest |]
        elif Array.sum demand = 0.0 && Array.last setup.PeriodOf > 0 then
            // A search for routes costs as much for an empty period as for a busy one.
            create None (first + 1) demand cohort.FreeRoutes
        else
            let group = create (Some cohort.OpenWays) (first + 1) demand cohort.FreeRoutes

            // The search for routes passes over steps without demand, so these must stay for them.
            if everyStep then
                { group with Free = group.Free |> Array.map (fun route -> { route with Idle = Route.Kept }) }
            else
                group

    /// A group for each cohort: holders on their routes, and everyone else as one class. Those with no free route must
    /// all be holders. `everyStep` also times the steps without demand.
    let groups (setup: MarketSetup) (release: bool) (everyStep: bool) (turnout: Turnout) : Group[] =
        let others = others setup turnout
        let parts = releasedParts setup turnout others
        let inUse (vehicles: float) = everyStep || vehicles > 0.0

        let group (cohort: Cohort) =
            let trip = setup.Trips[cohort.Trip]
            let demand = turnout.Demand[cohort.Trip][cohort.FirstStep .. cohort.LastStep]
            let first = cohort.FirstStep + defaultArg (Array.tryFindIndex inUse demand) 0
            let last = cohort.FirstStep + defaultArg (Array.tryFindIndexBack inUse demand) 0

            let priced (offer: int) =
                let holders = turnout.Holders[offer][first..last]

                { Route.unused holders.Length Route.Kept setup.Offers[offer].Connectors with
                    Assigned = if Array.exists inUse holders then holders else [||]
                }

            let group =
                { choosers setup everyStep cohort first (others[cohort.Trip][first..last]) with
                    Priced = Array.map priced trip.Offers
                }

            if release && cohort.NeedsPermit && cohort.FreeRoutes.Length > 0 then
                withReleased setup parts setup.Offers[trip.Offers[0]].Via group
            else
                group

        // Vehicles that are under way at t = 0 had no chance to bid, so no road is shut to them.
        Group.ofDepartures setup.Scenario [||] (fun row -> row.Start < 0)
        |> Array.append (Array.map group setup.Cohorts)
