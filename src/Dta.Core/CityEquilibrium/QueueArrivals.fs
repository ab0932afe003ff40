namespace Dta.Core.ShareEquilibrium

open System
open Dta.Core

module internal Waiting =
    /// Even behind a red light, an exit that leads nowhere must cost more than one that does.
    [<Literal>]
    let LeastPass = 1e-12f

    /// The cost of wanting a connector: all who do share its flow, and the rest stay where they are.
    let inline cost (charge: float32) (pass: float32) (next: PerDestination) (stay: PerDestination) : PerDestination =
        let part = Single.MaxNative(pass, LeastPass)
        Octet.all charge + Octet.all part * next + Octet.all (1.0f - part) * stay

/// For one bundle: the step at which those who join each origin queue can expect to arrive, with any other cost
/// counted as steps. It is worked out backwards in time, and a cohort is complete once its own step is reached.
type internal QueueArrivals(scenario: Scenario, forks: Forks) =
    let targets =
        forks.QueueConnector
        |> Array.map (fun connector -> scenario.Network.To[connector])

    let arrivals =
        forks.QueueSpan
        |> Array.map (fun (struct (first, past)) -> Array.zeroCreate<PerDestination>(past - first))

    let waiting = Array.zeroCreate<PerDestination> arrivals.Length

    /// By queue, then step from the start of its span.
    member _.ByCohort: PerDestination[][] = arrivals

    /// By queue, after `ServeMixed`: the cost of being in it.
    member _.Waiting: PerDestination[] = waiting

    /// Those who still wait at the last step go on at free flow.
    member _.Start(until: int, served: Served[], freeFlow: PerDestination[]) : unit =
        for queue in 0 .. arrivals.Length - 1 do
            let struct (first, past) = forks.QueueSpan[queue]
            waiting[queue] <- PerDestination.One + freeFlow[targets[queue]]
            Array.Clear arrivals[queue]

            for cohort in served[queue].Cohort .. past - 1 do
                let part = Served.part served[queue] { Cohort = past; Gone = 0.0f } cohort
                arrivals[queue][cohort - first] <- Octet.all part * (Octet.all (float32 until) + waiting[queue])

    /// Counts those who leave in this step towards their cohorts. `later` is by cell, one step on.
    member _.ServeInOrder(step: int, before: Served[], after: Served[], later: PerDestination[]) : unit =
        for queue in 0 .. arrivals.Length - 1 do
            let struct (first, past) = forks.QueueSpan[queue]
            let last = min (min after[queue].Cohort step) (past - 1)

            if before[queue].Cohort <= last then
                let entered = float step + 1.0 + MoveCost.tollSteps scenario targets[queue] step
                let arrival = Octet.all (float32 entered) + later[targets[queue]]

                for cohort in before[queue].Cohort .. last do
                    let part = Octet.all (Served.part before[queue] after[queue] cohort)
                    arrivals[queue][cohort - first] <- arrivals[queue][cohort - first] + part * arrival

    /// As if all who wait had the same chance. The order changes who waits, but not what one more costs everyone.
    member _.ServeMixed(step: int, pass: float32[], charge: float32[], later: PerDestination[]) : unit =
        for queue in 0 .. arrivals.Length - 1 do
            let struct (first, past) = forks.QueueSpan[queue]
            let connector = forks.QueueConnector[queue]
            waiting[queue] <- Waiting.cost charge[connector] pass[connector] later[targets[queue]] waiting[queue]

            if first <= step && step < past then
                arrivals[queue][step - first] <- Octet.all (float32 step) + waiting[queue]
