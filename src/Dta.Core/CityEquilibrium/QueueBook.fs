namespace Dta.Core.ShareEquilibrium

/// How far an origin queue has been served: all who joined before `Cohort`, and the part `Gone` of those who joined
/// in that step.
[<Struct>]
type Served = { Cohort: int; Gone: float32 }

module Served =
    /// The part of a cohort that left between two readings.
    let inline part (before: Served) (after: Served) (cohort: int) : float32 =
        (if cohort < after.Cohort then 1.0f
         elif cohort = after.Cohort then after.Gone
         else 0.0f)
        - (if cohort = before.Cohort then before.Gone else 0.0f)

/// The origin queues with all destinations added up, which settles who is served when.
type internal QueueBook(forks: Forks, steps: int) =
    let count = forks.QueueConnector.Length

    /// By queue, then step from the start of its span: the vehicles that joined.
    let joined =
        forks.QueueSpan
        |> Array.map (fun (struct (first, past)) -> Array.zeroCreate<float>(past - first))

    let waiting = Array.zeroCreate<float> count
    let leftAtHead = Array.zeroCreate<float> count
    let served = Array.init (steps + 1) (fun _ -> Array.zeroCreate<Served> count)

    do
        for queue in 0 .. count - 1 do
            let struct (first, _) = forks.QueueSpan[queue]
            served[0][queue] <- { Cohort = first; Gone = 0.0f }

    /// By step 0 .. T, then queue: what was served before that step.
    member _.Served: Served[][] = served

    member _.Clear() : unit =
        System.Array.Clear waiting
        System.Array.Clear leftAtHead

    /// Turns each queue's `want` from the vehicles that join it, which must not be 0, into all that wait.
    member _.Join(step: int, want: float[]) : unit =
        for queue in 0 .. count - 1 do
            let struct (first, past) = forks.QueueSpan[queue]
            let connector = forks.QueueConnector[queue]

            // Traces go on joining after the span, so that its last cohort is timed like the others.
            if first <= step then
                waiting[queue] <- waiting[queue] + want[connector]

            if first <= step && step < past then
                joined[queue][step - first] <- want[connector]

            want[connector] <- max want[connector] waiting[queue]

    member _.Serve(step: int, pass: float[]) : unit =
        for queue in 0 .. count - 1 do
            let struct (first, past) = forks.QueueSpan[queue]
            let part, sizes = pass[forks.QueueConnector[queue]], joined[queue]
            let behind = max first (min past (step + 1))
            let mutable cohort = if part >= 1.0 then behind else (served[step][queue]).Cohort
            let mutable leaving = leftAtHead[queue] + part * waiting[queue]

            while cohort < behind && leaving >= sizes[cohort - first] do
                leaving <- leaving - sizes[cohort - first]
                cohort <- cohort + 1

            if cohort = behind then
                waiting[queue] <- 0.0
                leftAtHead[queue] <- 0.0
                served[step + 1][queue] <- { Cohort = cohort; Gone = 0.0f }
            else
                waiting[queue] <- waiting[queue] * (1.0 - part)
                leftAtHead[queue] <- leaving
                served[step + 1][queue] <- { Cohort = cohort; Gone = float32 (leaving / sizes[cohort - first]) }
