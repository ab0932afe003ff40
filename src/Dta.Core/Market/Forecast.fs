namespace Dta.Core.Market

open System
open Dta.Core
open Dta.Core.Equilibrium

/// The traffic to expect before any bid is in: every permit goes to the travelers who use that road today.
[<ReferenceEquality>]
type Forecast =
    {
        Setup: MarketSetup
        /// A group for each cohort, timed at every step.
        Traffic: Assignment
        Waits: Waits
        /// By trip, then step: the steps that one without a permit needs, any wait for a free permit included.
        WithoutPermit: float[][]
    }

    member this.GroupOf(trip: int, step: int) : Group =
        this.Traffic.Groups[this.Setup.CohortOf(trip, step)]

    /// The steps that an offer's route takes for one who leaves at `step`.
    member this.WithPermit(offer: int, step: int) : float =
        let trip = this.Setup.Offers[offer].Trip
        let group = this.GroupOf(trip, step)
        group.Priced[offer - this.Setup.Trips[trip].Offers[0]].Times[step + 1 - group.First]

    /// To the millisecond, as travelers are shown it. It is negative for a route that is slower than the free one.
    member this.SecondsSaved(offer: int, step: int) : float =
        let steps =
            this.WithoutPermit[this.Setup.Offers[offer].Trip][step]
            - this.WithPermit(offer, step)

        Math.Round(steps * this.Setup.Scenario.StepSeconds, 3) + 0.0

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Forecast =
    /// For a trip with no free route: the mean wait and drive of those who want to leave at a step. Where there are
    /// none, one more would leave with the last who came before.
    let private afterWaiting (forecast: Forecast) (trip: int) (given: FreePermits[]) =
        let byStep = given |> Array.groupBy _.WantedStep |> readOnlyDict

        let time (offer: int) (wanted: int) (granted: int) =
            float (granted - wanted) + forecast.WithPermit(offer, granted)

        fun (step: int) ->
            match byStep.TryGetValue step with
            | true, some ->
                (some
                 |> Array.sumBy (fun each -> each.Vehicles * time each.Offer step each.GrantedStep))
                / (some |> Array.sumBy _.Vehicles)
            | _ ->
                match given |> Array.tryFindBack (fun each -> each.WantedStep < step) with
                | Some last when last.GrantedStep > step -> time last.Offer step last.GrantedStep
                | _ -> time forecast.Setup.Trips[trip].Offers[0] step step

    /// The forecast that goes with an equilibrium of the waits' turnout, timed at every step.
    let ofTraffic (setup: MarketSetup) (waits: Waits) (traffic: Assignment) : Forecast =
        let times =
            setup.Trips |> Array.map (fun _ -> Array.create setup.Scenario.Steps infinity)

        let forecast =
            { Setup = setup; Traffic = traffic; Waits = waits; WithoutPermit = times }

        let byTrip =
            waits.Given
            |> Array.groupBy (fun given -> setup.Offers[given.Offer].Trip)
            |> Map

        for cohort, group in Seq.zip setup.Cohorts traffic.Groups do
            let least = times[cohort.Trip]

            if cohort.FreeRoutes.Length = 0 then
                let time =
                    afterWaiting forecast cohort.Trip (defaultArg (byTrip.TryFind cohort.Trip) [||])

                for step in cohort.FirstStep .. cohort.LastStep do
                    least[step] <- time step
            else
                for route in group.Free do
                    for at in 0 .. route.Times.Length - 1 do
                        least[cohort.FirstStep + at] <- min least[cohort.FirstStep + at] route.Times[at]

        forecast

    let create (context: IRunContext) (setup: MarketSetup) : Forecast =
        let waits = Waiting.withoutBids setup

        Turnout.groups setup true true waits.Turnout
        |> Appraise.equilibrium context setup.Scenario
        |> _.Best
        |> ofTraffic setup waits
