/// Parallel loops whose results do not depend on the number of threads: each index owns its output.
module Dta.Core.Workers

open System
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks

/// Runs `body` for 0 .. count - 1. Indices are handed out in order, so put the longest work first. A fault is raised
/// as it would be on one thread, so that callers know it by its type.
let iter (threads: int) (count: int) (body: int -> unit) : unit =
    let workers = min threads count

    if workers <= 1 then
        for index in 0 .. count - 1 do
            body index
    else
        let taken = ref -1

        let work (_: int) =
            let mutable index = Interlocked.Increment &taken.contents

            while index < count do
                body index
                index <- Interlocked.Increment &taken.contents

        try
            Parallel.For(0, workers, work) |> ignore
        with :? AggregateException as faults ->
            ExceptionDispatchInfo.Throw faults.InnerExceptions[0]

let init (threads: int) (count: int) (body: int -> 'Result) : 'Result[] =
    let results = Array.zeroCreate count
    iter threads count (fun index -> results[index] <- body index)
    results
