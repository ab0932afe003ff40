namespace Dta.Core.Market

/// Permits that go free of charge to some of those who have no free route and won nothing.
type FreePermits = { Offer: int; WantedStep: int; GrantedStep: int; Vehicles: float }

/// A turnout in which all who have no free route hold a permit, as far as the horizon has any.
[<ReferenceEquality>]
type Waits =
    {
        Turnout: Turnout
        /// In the order in which they were given.
        Given: FreePermits[]
        /// By trip: the vehicles for which no permit was left. They are missing from the turnout.
        Stranded: float[]
    }

    member this.VehicleSteps: float =
        this.Given
        |> Array.sumBy (fun given -> given.Vehicles * float (given.GrantedStep - given.WantedStep))

/// The queue for permits on roads with no way round: first come, first served, each at the next window that has one.
module Waiting =
    /// Less of a vehicle or a permit than this is left over from rounding.
    [<Literal>]
    let Dust = 1e-9

    /// Takes permits out of `left` for vehicles of a trip, from window `from` on. Returns the window in which the last
    /// got theirs, or the number of windows if some got none.
    let private serve (setup: MarketSetup) (left: float[]) (given: ResizeArray<_>) (trip, step, vehicles) (from: int) =
        let mutable window = max from (step / setup.WindowSteps)
        let mutable waiting = vehicles

        while waiting > Dust && window < setup.Windows do
            let granted = max step (window * setup.WindowSteps)

            for offer in setup.Trips[trip].Offers do
                let pools = setup.PoolsOf(offer, granted)
                let served = pools |> Array.fold (fun least pool -> min least left[pool]) waiting

                if served > Dust then
                    pools |> Array.iter (fun pool -> left[pool] <- left[pool] - served)
                    given.Add { Offer = offer; WantedStep = step; GrantedStep = granted; Vehicles = served }
                    waiting <- waiting - served

            if waiting > Dust then
                window <- window + 1

        window, (if waiting > Dust then waiting else 0.0)

    let private queue (setup: MarketSetup) (captive: Cohort[]) (turnout: Turnout) =
        let others, given = Turnout.others setup turnout, ResizeArray<FreePermits>()

        let demand, holders =
            Array.map Array.copy turnout.Demand, Array.map Array.copy turnout.Holders

        let stranded = Array.zeroCreate<float> setup.Trips.Length
        // By trip: the windows before this one have nothing left for it.
        let front = Array.zeroCreate<int> setup.Trips.Length

        let left =
            Array.map2 (fun permits taken -> float permits - taken) setup.Permits (Turnout.taken setup turnout)

        for step in 0 .. setup.Scenario.Steps - 1 do
            for { Trip = trip } as cohort in captive do
                if cohort.FirstStep <= step && step <= cohort.LastStep && others[trip][step] > 0.0 then
                    let window, unserved =
                        serve setup left given (trip, step, others[trip][step]) front[trip]

                    front[trip] <- window
                    stranded[trip] <- stranded[trip] + unserved
                    demand[trip][step] <- demand[trip][step] - others[trip][step]

        for { Offer = offer; GrantedStep = step; Vehicles = vehicles } in given do
            let rates = demand[setup.Offers[offer].Trip]
            rates[step] <- rates[step] + vehicles
            holders[offer][step] <- holders[offer][step] + vehicles

        { Turnout = { Demand = demand; Holders = holders }; Given = given.ToArray(); Stranded = stranded }

    let place (setup: MarketSetup) (turnout: Turnout) : Waits =
        match setup.Cohorts |> Array.filter (fun cohort -> cohort.FreeRoutes.Length = 0) with
        | [||] -> { Turnout = turnout; Given = [||]; Stranded = Array.zeroCreate setup.Trips.Length }
        | captive -> queue setup captive turnout

    /// The forecast's waits, when nobody bids.
    let withoutBids (setup: MarketSetup) : Waits =
        place setup { Demand = setup.Trips |> Array.map _.Demand; Holders = Turnout.noHolders setup }
