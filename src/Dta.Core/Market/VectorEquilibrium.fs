namespace Dta.Core.Market

// Native pointers: see VectorMath.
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
type internal VectorEquilibrium(model: VectorModel) =
    /// Fewer vehicles than this are what single precision leaves of an emptied route.
    [<Literal>]
    static let NoFlow = 1e-5f

    /// Keeps a pool's released part defined where nobody wants its permits.
    [<Literal>]
    static let LeastWanting = 1e-6f

    /// Projection.FlatSlope for single precision, in vehicle steps.
    [<Literal>]
    static let FlatSlope = 1e-5f

    let groups = model.Groups
    let loading = VectorLoading model
    let firstRate = loading.FirstRate

    let firstIndex =
        groups |> Array.scan (fun first group -> first + group.Demand.Length) 0

    let lastMoves = VectorBuffer(Array.last firstRate)

    /// By group and index: those who choose, the winners on the released route, its cap, and the step size.
    let demands, assigned, caps, stepSizes =
        let count = Array.last firstIndex
        VectorBuffer count, VectorBuffer count, VectorBuffer count, VectorBuffer count

    let unsold = VectorBuffer model.Capacity.Length
    let wanting = VectorBuffer model.Capacity.Length
    let points = VectorBuffer(VectorModel.MostFreeRoutes + 2)
    let totals = Array.zeroCreate<float> VectorWidth

    let firstPool (group: VectorGroup) (at: int) =
        (group.First + at - 1) / model.WindowSteps * model.Bottlenecks

    /// Puts the winners on their routes, and takes them out of the demand and the pools.
    member private _.Seat(candidates: float32[][], first: int) : unit =
        loading.Flows.Clear()

        for index in 0 .. groups.Length - 1 do
            for at in 0 .. groups[index].Demand.Length - 1 do
                set demands.Start (firstIndex[index] + at) (all groups[index].Demand[at])

        for pool in 0 .. model.Capacity.Length - 1 do
            set unsold.Start pool (all (float32 model.Capacity[pool]))

        for timedOffer in 0 .. model.TimedOfferGroup.Length - 1 do
            let index, at = model.TimedOfferGroup[timedOffer], model.TimedOfferIndex[timedOffer]

            let flow =
                loading.Flows.From(
                    firstRate[index]
                    + at * groups[index].Entries.Length
                    + model.TimedOfferRoute[timedOffer]
                )

            let byCandidate: nativeptr<float32> = NativePtr.ofVoidPtr (NativePtr.toVoidPtr flow)

            for candidate in 0 .. min VectorWidth (candidates.Length - first) - 1 do
                NativePtr.set byCandidate candidate (candidates[first + candidate][timedOffer])

            let demand = demands.From(firstIndex[index] + at)
            set demand 0 (most PerCandidate.Zero (get demand 0 - get flow 0))

            for pool in model.TimedOfferPools[timedOffer] do
                set unsold.Start pool (most PerCandidate.Zero (get unsold.Start pool - get flow 0))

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
                    let mutable part = PerCandidate.One

                    for bottleneck in group.ReleasedVia do
                        let pool = firstPool group at + bottleneck
                        part <- least part (get unsold.Start pool / most (get wanting.Start pool) (all LeastWanting))

                    let winners = get flow group.FreeCount

                    let released =
                        least (rest * part) (most PerCandidate.Zero (all group.ReleasedFlow[at] - winners))

                    set assigned.Start place winners
                    set caps.Start place (rest * part)
                    add flow group.FreeCount released
                    rest <- rest - released

                for route in 0 .. group.FreeCount - 1 do
                    set flow route (rest * all group.Shares[at * group.FreeCount + route])

    /// Projection.level for every candidate. A candidate that is done stays as it is while the others finish.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member private Level(points: nativeptr<PerCandidate>, count: int, total: PerCandidate) : PerCandidate =
        let mutable level = all Single.MinValue
        let mutable rising = true

        while rising do
            let mutable sum = PerCandidate.Zero
            let mutable counted = PerCandidate.Zero

            for index in 0 .. count - 1 do
                let counts = above (get points index) level
                sum <- sum + (get points index &&& counts)
                counted <- counted + (PerCandidate.One &&& counts)

            let next =
                choose (above counted PerCandidate.Zero) ((sum - total) / most counted PerCandidate.One) level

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
            let mutable used = PerCandidate.Zero
            let mutable uphill = PerCandidate.Zero

            for route in 1 .. free - 1 do
                quickest <- least quickest (get time route)

            for route in 0 .. choices - 1 do
                let rate = if route = free then get flow route - winners else get flow route
                set points route rate
                uphill <- uphill + get lastMove route * (get time route - quickest)
                used <- used + (PerCandidate.One &&& above rate (all NoFlow))

            let grown =
                choose (above (all -FlatSlope) uphill) (all (float32 Projection.Growth)) PerCandidate.One

            let change =
                choose (above uphill (all FlatSlope)) (all (float32 Projection.Shrinkage)) grown

            let stepSize =
                least (all (float32 Projection.LargestStepSize)) (get stepSizes.Start place * change)

            let stride = stepSize * demand * all 2.0f / most used (all 2.0f)
            set stepSizes.Start place stepSize

            for route in 0 .. choices - 1 do
                set points route (get points route - stride * (get time route - quickest))

            let mutable rest = demand

            if choices > free then
                let wish = get points free - VectorEquilibrium.Level(points, choices, demand)
                let released = least (get caps.Start place) (most PerCandidate.Zero wish)
                set lastMove free (winners + released - get flow free)
                set flow free (winners + released)
                rest <- demand - released

            let level = VectorEquilibrium.Level(points, free, rest)

            for route in 0 .. free - 1 do
                let rate = most PerCandidate.Zero (get points route - level)
                set lastMove route (rate - get flow route)
                set flow route rate

    /// Writes the total travel times of the candidates from `first` on, as many as a vector holds.
    member this.Run(candidates: float32[][], first: int, projections: int, results: float[]) : unit =
        this.Seat(candidates, first)
        this.WarmStart()

        for _ in 1..projections do
            loading.Load(true, totals)
            loading.TimeRoutes()

            for index in 0 .. groups.Length - 1 do
                this.Project index

        loading.Load(false, totals)
        Array.Copy(totals, 0, results, first, min VectorWidth (candidates.Length - first))

/// Estimates travel times of candidates: nearly all of a search's work, and the part that can be done elsewhere.
type IEvaluator =
    /// Must return what `VectorEvaluator(model).TravelTimes` does.
    abstract TravelTimes: model: VectorModel * projections: int * candidates: float32[][] -> float[]

/// The quick evaluation of one model's candidates, each given as its winners by timed offer. It keeps its working memory
/// between calls, and may be shared by threads.
[<Sealed>]
type VectorEvaluator(model: VectorModel) =
    let idle = ConcurrentBag<VectorEquilibrium>()

    member _.Model: VectorModel = model

    /// In vehicle steps. A candidate's result is the same in any batch, at any place in it, on any number of threads.
    /// After an interruption the results mean nothing.
    member _.TravelTimes(context: IRunContext, projections: int, candidates: float32[][]) : float[] =
        let results = Array.zeroCreate candidates.Length

        Workers.iter context.Threads ((candidates.Length + VectorWidth - 1) / VectorWidth) (fun batch ->
            if not context.Interrupted then
                let equilibrium =
                    match idle.TryTake() with
                    | true, equilibrium -> equilibrium
                    | _ -> VectorEquilibrium model

                equilibrium.Run(candidates, batch * VectorWidth, projections, results)
                idle.Add equilibrium)

        results
