namespace Dta.Core.Market

// Native pointers: see LaneMath.
#nowarn 9

open System
open System.Collections.Concurrent
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop
open Dta.Core
open Dta.Core.Equilibrium

/// A few warm-started projection steps for 16 candidates at once. It allocates nothing once it is made.
[<Sealed>]
type internal LaneEquilibrium(model: LaneModel) =
    let groups = model.Groups
    let loading = LaneLoading model
    let firstRate = loading.FirstRate

    let firstIndex =
        groups |> Array.scan (fun first group -> first + group.Demand.Length) 0

    let lastMoves = LaneBuffer(Array.last firstRate)

    /// By group and index: those who choose, the winners on the released route, its cap, and the step size.
    let demands, assigned, caps, stepSizes =
        let count = Array.last firstIndex
        LaneBuffer count, LaneBuffer count, LaneBuffer count, LaneBuffer count

    let unsold = LaneBuffer model.Capacity.Length
    let wanting = LaneBuffer model.Capacity.Length
    let points = LaneBuffer(LaneModel.MostFreeRoutes + 2)
    let totals = Array.zeroCreate<float> LaneCount

    let firstPool (group: LaneGroup) (at: int) =
        (group.First + at - 1) / model.WindowSteps * model.Bottlenecks

    /// Puts the winners on their routes, and takes them out of the demand and the pools.
    member private _.Seat(candidates: float32[][], first: int) : unit =
        loading.Flows.Clear()

        for index in 0 .. groups.Length - 1 do
            for at in 0 .. groups[index].Demand.Length - 1 do
                set demands.Start (firstIndex[index] + at) (all groups[index].Demand[at])

        for pool in 0 .. model.Capacity.Length - 1 do
            set unsold.Start pool (all (float32 model.Capacity[pool]))

        for slot in 0 .. model.SlotGroup.Length - 1 do
            let index, at = model.SlotGroup[slot], model.SlotIndex[slot]

            let flow =
                loading.Flows.From(firstRate[index] + at * groups[index].Entries.Length + model.SlotRoute[slot])

            let byLane: nativeptr<float32> = NativePtr.ofVoidPtr (NativePtr.toVoidPtr flow)

            for lane in 0 .. min LaneCount (candidates.Length - first) - 1 do
                NativePtr.set byLane lane (candidates[first + lane][slot])

            let demand = demands.From(firstIndex[index] + at)
            set demand 0 (most Lanes.Zero (get demand 0 - get flow 0))

            for pool in model.SlotPools[slot] do
                set unsold.Start pool (most Lanes.Zero (get unsold.Start pool - get flow 0))

    /// Sets the caps, and spreads everyone else as in the anchor's equilibrium.
    member private _.WarmStart() : unit =
        wanting.Clear()
        lastMoves.Clear()

        for index in 0 .. groups.Length - 1 do
            for bottleneck in groups[index].ReleasedVia do
                for at in 0 .. groups[index].Demand.Length - 1 do
                    add
                        wanting.Start
                        (firstPool groups[index] at + bottleneck)
                        (get demands.Start (firstIndex[index] + at))

        for index in 0 .. groups.Length - 1 do
            let group = groups[index]

            for at in 0 .. group.Demand.Length - 1 do
                let place, flow =
                    firstIndex[index] + at, loading.Flows.From(firstRate[index] + at * group.Entries.Length)

                let mutable rest = get demands.Start place
                set stepSizes.Start place (all group.StepSizes[at])

                if group.ReleasedVia.Length > 0 then
                    let mutable part = Lanes.One

                    for bottleneck in group.ReleasedVia do
                        let pool = firstPool group at + bottleneck
                        part <- least part (get unsold.Start pool / most (get wanting.Start pool) (all 1e-6f))

                    let winners = get flow group.FreeCount

                    let released =
                        least (rest * part) (most Lanes.Zero (all group.ReleasedFlow[at] - winners))

                    set assigned.Start place winners
                    set caps.Start place (rest * part)
                    add flow group.FreeCount released
                    rest <- rest - released

                for route in 0 .. group.FreeCount - 1 do
                    set flow route (rest * all group.Shares[at * group.FreeCount + route])

    /// Projection.level in every lane. A lane that is done stays as it is while the others finish.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member private Level(points: nativeptr<Lanes>, count: int, total: Lanes) : Lanes =
        let mutable level = all Single.MinValue
        let mutable rising = true

        while rising do
            let mutable sum = Lanes.Zero
            let mutable counted = Lanes.Zero

            for index in 0 .. count - 1 do
                let counts = above (get points index) level
                sum <- sum + (get points index &&& counts)
                counted <- counted + (Lanes.One &&& counts)

            let next =
                Vector512.ConditionalSelect(above counted Lanes.Zero, (sum - total) / most counted Lanes.One, level)

            rising <- Vector512.GreaterThanAny(next, level)
            level <- most level next

        level

    /// Projection.apply for one group.
    member private _.Project(index: int) : unit =
        let group, points = groups[index], points.Start
        let free = group.FreeCount
        let choices = free + min 1 group.ReleasedVia.Length

        for at in 0 .. (if choices > 1 then group.Demand.Length else 0) - 1 do
            let place, first =
                firstIndex[index] + at, firstRate[index] + at * group.Entries.Length

            let flow, time, lastMove =
                loading.Flows.From first, loading.Costs.From first, lastMoves.From first

            let demand, winners = get demands.Start place, get assigned.Start place
            let mutable quickest = get time 0
            let mutable used = Lanes.Zero
            let mutable uphill = Lanes.Zero

            for route in 1 .. free - 1 do
                quickest <- least quickest (get time route)

            for route in 0 .. choices - 1 do
                let rate = if route = free then get flow route - winners else get flow route
                set points route rate
                uphill <- uphill + get lastMove route * (get time route - quickest)
                used <- used + (Lanes.One &&& above rate (all 1e-5f))

            let grown =
                Vector512.ConditionalSelect(above (all -1e-5f) uphill, all (float32 Projection.Growth), Lanes.One)

            let change =
                Vector512.ConditionalSelect(above uphill (all 1e-5f), all (float32 Projection.Shrinkage), grown)

            let stepSize =
                least (all (float32 Projection.LargestStepSize)) (get stepSizes.Start place * change)

            let stride = stepSize * demand * all 2.0f / most used (all 2.0f)
            set stepSizes.Start place stepSize

            for route in 0 .. choices - 1 do
                set points route (get points route - stride * (get time route - quickest))

            let mutable rest = demand

            if choices > free then
                let wish = get points free - LaneEquilibrium.Level(points, choices, demand)
                let released = least (get caps.Start place) (most Lanes.Zero wish)
                set lastMove free (winners + released - get flow free)
                set flow free (winners + released)
                rest <- demand - released

            let level = LaneEquilibrium.Level(points, free, rest)

            for route in 0 .. free - 1 do
                let rate = most Lanes.Zero (get points route - level)
                set lastMove route (rate - get flow route)
                set flow route rate

    /// Writes the total travel times of the candidates from `first` on, as many as there are lanes.
    member this.Run(candidates: float32[][], first: int, projections: int, results: float[]) : unit =
        this.Seat(candidates, first)
        this.WarmStart()

        for _ in 1..projections do
            loading.Load(true, totals)
            loading.TimeRoutes()

            for index in 0 .. groups.Length - 1 do
                this.Project index

        loading.Load(false, totals)
        Array.Copy(totals, 0, results, first, min LaneCount (candidates.Length - first))

/// Estimates travel times of candidates: nearly all of a search's work, and the part that can be done elsewhere.
type IEvaluator =
    /// Must return what `LaneEvaluator(model).TravelTimes` does.
    abstract TravelTimes: model: LaneModel * projections: int * candidates: float32[][] -> float[]

/// The quick evaluation of one model's candidates, each given as its winners by slot. It keeps its working memory
/// between calls, and may be shared by threads.
[<Sealed>]
type LaneEvaluator(model: LaneModel) =
    let idle = ConcurrentBag<LaneEquilibrium>()

    member _.Model: LaneModel = model

    /// In vehicle steps. A candidate's result is the same in any batch, at any place in it, on any number of threads.
    /// After an interruption the results mean nothing.
    member _.TravelTimes(context: IRunContext, projections: int, candidates: float32[][]) : float[] =
        let results = Array.zeroCreate candidates.Length

        Workers.iter context.Threads ((candidates.Length + LaneCount - 1) / LaneCount) (fun batch ->
            if not context.Interrupted then
                let lanes =
                    match idle.TryTake() with
                    | true, lanes -> lanes
                    | _ -> LaneEquilibrium model

                lanes.Run(candidates, batch * LaneCount, projections, results)
                idle.Add lanes)

        results
