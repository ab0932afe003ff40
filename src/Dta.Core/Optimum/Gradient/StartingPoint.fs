namespace Dta.Core.Gradient

open Dta.Core
open Dta.Core.Regions

/// Where the regions start, from the free-flow network alone.
module internal StartingPoint =
    /// By slot, then step: the time to the sink on empty roads, red lights and closures included.
    let freeTimes (layout: RegionLayout) : float32[][] =
        let scenario, streams = layout.Scenario, layout.Streams

        let times =
            Array.init streams.Cell.Length (fun _ -> Array.create (scenario.Steps + 1) 1f)

        for step in scenario.Steps - 1 .. -1 .. 0 do
            for slot in 0 .. times.Length - 1 do
                let mutable best = times[slot][step + 1]

                if Network.isGreen scenario.Network streams.Cell[slot] step then
                    for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                        let target = streams.Target[arc]

                        if not (CellLimits.isClosed scenario.Network (RegionLayout.toCell layout arc) step) then
                            best <- min best (if target < 0 then 0f else times[target][step + 1])

                times[slot][step] <- 1f + best

        times

    /// Empty roads, priced at those times. Starting from a jammed loading takes several times as many rounds.
    let priced (layout: RegionLayout) (times: float32[][]) (problem: SubProblem) : RegionState =
        let point, steps = FlowProgram.origin problem.Program, layout.Scenario.Steps

        problem.Region.Slots
        |> Array.iteri (fun index slot -> times[slot].CopyTo(point.Potentials, (index + 1) * problem.Program.Stride))

        let onward (shared: SharedFlow) =
            match layout.Streams.Target[shared.Arc] with
            | -1 -> Array.zeroCreate steps
            | slot -> times[slot][1..]

        {
            Round = 0
            Point = point
            Anchor = point
            Multipliers = problem.Shared |> Array.concat |> Array.collect onward
        }

    /// By step 0 .. T: vehicles by slot, and the part of them that moves on, with everyone on the quickest route.
    let quickestLoading (layout: RegionLayout) : (float[] * float[])[] =
        let network = layout.Scenario.Network

        let traffic, occupancy =
            Traffic(network, layout.Streams, [||], Discipline.Metered, 1), Array.zeroCreate network.CellCount

        Array.init (layout.Scenario.Steps + 1) (fun step ->
            traffic.Prepare(step, occupancy)
            let seen = Array.copy traffic.Vehicles, Array.copy traffic.Pass
            traffic.Serve()
            traffic.Move() |> ignore
            seen)

    /// That loading as a region's variables: section 5.2.
    let loaded (layout: RegionLayout) (loading: (float[] * float[])[]) (problem: SubProblem) : RegionState =
        let point, streams, stride =
            FlowProgram.origin problem.Program, layout.Streams, problem.Program.Stride

        for step in 0 .. loading.Length - 1 do
            let vehicles, pass = loading[step]

            let set variable (value: float) =
                point.Flows[variable * stride + step] <- float32 value

            let flow arc =
                let slot = layout.Tail[arc]
                let taken = arc = streams.FirstArc[slot] && step < layout.Scenario.Steps
                if taken then vehicles[slot] * pass[streams.Connector[arc]] else 0.0

            problem.Moves
            |> Array.iteri (fun index arc -> set (problem.FirstMove + index) (flow arc))

            problem.Region.Slots
            |> Array.iteri (fun index slot ->
                set index (vehicles[slot] - flow streams.FirstArc[slot])
                set (problem.FirstOccupancy + index) vehicles[slot])

        { Round = 0; Point = point; Anchor = RegionTurn.noPoint; Multipliers = [||] }
