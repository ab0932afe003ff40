namespace Dta.Core.Fast

open System
open System.Threading
open Dta.Core

/// The solver's large arrays and the iterations that change them in place. Arrays of arrays are by block.
type internal Workspace(scenario: Scenario, target: float, blocks: Block[], limits: Limits) =
    /// Flows join the average at every so many iterations, since adding them costs as much as a sweep.
    static let sampleEvery = 10
    /// Rows are counted again at every so many iterations.
    static let countEvery = 25
    /// A mean price that has faded to this many steps is zero.
    static let fadedPrice = 1e-7f

    let byArc (block: Block) =
        OctetTable(limits.Steps * max block.Arcs block.Slots)

    let byCell _ =
        Array.zeroCreate<float32>((limits.Steps + 1) * limits.Stride)

    let odds = blocks |> Array.map (fun block -> Backward.firstOdds limits block)

    let flows =
        blocks
        |> Array.map (fun block -> OctetTable(limits.Steps * (block.Arcs + block.Slots)))

    let work = Array.map Block.twoSteps blocks

    let totals =
        blocks
        |> Array.map (fun block -> { Present = byCell block; Staying = byCell block })

    let counts = Array.map byCell blocks

    let underWay =
        blocks |> Array.map (fun _ -> Array.zeroCreate<float>(limits.Steps + 1))

    /// How many steps the next sweeps cover, and how many the last did.
    let spans = Array.create blocks.Length limits.Steps
    let swept = Array.copy spans
    let costs = Array.zeroCreate<float> blocks.Length
    let tables = Limits.noPrices limits (1f / Crowding.Unknown)
    let active = Array.zeroCreate<float32> limits.Size
    let longMean = Array.zeroCreate<float32> limits.Size
    let bestPrices = Array.zeroCreate<float32> limits.Size
    /// Between assessments it is the scratch space for counting rows.
    let mutable trialPlan = Array.map byArc blocks
    let mutable bestPlan = Array.map byArc blocks
    let mutable owner = 0
    let mutable iteration = 0
    let mutable batchStart = 0
    let mutable flowSamples = 0.0
    let mutable priceSamples = 0.0

    let forEachStep (threads: int) (action: int -> unit) =
        let chunks = min limits.Steps (4 * threads)

        Workers.iter threads chunks (fun chunk ->
            for step in chunk * limits.Steps / chunks .. (chunk + 1) * limits.Steps / chunks - 1 do
                action step)

    let floor = Backward.leastShare target

    let backward (eta: float32) (index: int) =
        Backward.sweep limits blocks[index] spans[index] tables.Factor eta floor odds[index] work[index]

    let forward (sampled: bool) (index: int) =
        let sums = if sampled then Some flows[index] else None
        let span, block = spans[index], totals[index]
        Forward.sweep limits blocks[index] span odds[index] block sums work[index] underWay[index]
        costs[index] <- costs[index] + Array.sum underWay[index]
        spans[index] <- Forward.nextSpan limits blocks[index] underWay[index]
        // What an earlier, longer sweep left beyond this one's end.
        let stale = max 0 (swept[index] - span) * limits.Stride
        Array.Clear(block.Present, (span + 1) * limits.Stride, stale)
        Array.Clear(block.Staying, span * limits.Stride, stale)
        swept[index] <- span

    /// A block's odds should stay in one core's cache, so one thread makes both its sweeps. Only the blocks left over
    /// by an even deal are split, backward first and forward last, so that no thread idles.
    let sweep (threads: int) (eta: float32) (sampled: bool) =
        let split = if blocks.Length > threads then blocks.Length % threads else 0
        let ready = Array.zeroCreate<int> split

        Workers.iter threads (blocks.Length + split) (fun task ->
            if task < split then
                try
                    backward eta task
                finally
                    Volatile.Write(&ready[task], 1)
            elif task < blocks.Length then
                backward eta task
                forward sampled task
            else
                let index = task - blocks.Length
                let mutable wait = SpinWait()

                while Volatile.Read &ready[index] = 0 do
                    wait.SpinOnce -1

                forward sampled index)

    let reweigh (threads: int) =
        Crowding.mark tables.Price active

        Workers.iter threads blocks.Length (fun index ->
            Crowding.count limits blocks[index] spans[index] odds[index] active trialPlan[index] counts[index])

        forEachStep threads (Crowding.weigh limits totals counts active tables.Weight)

    /// Turns the batch's sum of prices into their mean, and blends that into the long mean.
    member private _.AveragePrices(length: int, memory: float) : unit =
        priceSamples <- memory * priceSamples + float length
        let scale = Octet.all (1f / float32 length)
        let blend = Octet.all (float32 (float length / priceSamples))

        for vector in 0 .. limits.Size / Octet.Width - 1 do
            let row = vector * Octet.Width
            let mean = Octet.load tables.PriceSum row * scale
            let long = Octet.load longMean row
            Octet.store tables.PriceSum row mean
            Octet.store longMean row (Octet.above (Octet.all fadedPrice) (long + blend * (mean - long)))

    /// All that one batch leaves to the next.
    member private _.Exchange
        (vectors: OctetTable -> unit, numbers: float32[] -> unit, counts: int[] -> unit, flags: byte[] -> unit)
        : unit =
        Array.concat [ odds; flows; bestPlan ] |> Array.iter vectors

        totals
        |> Array.collect (fun block -> [| block.Present; block.Staying |])
        |> Array.iter numbers

        [
            tables.Price
            tables.PreviousUse
            tables.Weight
            tables.Factor
            active
            longMean
            bestPrices
        ]
        |> List.iter numbers

        [ spans; swept ] |> List.iter counts
        flags tables.Watched

    member this.Write(writer: IO.BinaryWriter) : unit =
        let write (values: 'Value[]) = Packing.writeArray writer values

        write [| float iteration; flowSamples; priceSamples |]
        this.Exchange((fun table -> write (table.Span.ToArray())), write, write, write)

    member this.Read(reader: IO.BinaryReader) : unit =
        let read (values: 'Value[]) =
            (Packing.readArray reader: 'Value[]).CopyTo(values, 0)

        let counters: float[] = Packing.readArray reader
        iteration <- int counters[0]
        batchStart <- iteration
        owner <- iteration
        flowSamples <- counters[1]
        priceSamples <- counters[2]

        this.Exchange((fun table -> ReadOnlySpan<Octet>(Packing.readArray reader).CopyTo table.Span), read, read, read)

    /// Gives the arrays to the one caller whose state they match; any other must rebuild its own.
    member _.TryTake(iterations: int) : bool =
        Interlocked.CompareExchange(&owner, -1, iterations) = iterations

    member _.Release() : unit = Volatile.Write(&owner, iteration)

    /// The best plan so far, in double precision.
    member _.BestPlan() : Plan =
        TrialPlan.exact scenario blocks bestPlan

    member _.BestPrices() : Prices =
        Limits.toPrices scenario limits bestPrices

    /// One primal-dual iteration.
    member _.Iterate(threads: int, pace: Pace) : unit =
        let eta = float32 pace.Eta
        forEachStep threads (Limits.update limits totals tables eta (float32 pace.Gain))
        iteration <- iteration + 1
        let sampled = iteration % sampleEvery = 0
        sweep threads eta sampled

        if sampled then
            flowSamples <- flowSamples + 1.0

        if iteration % countEvery = 0 then
            reweigh threads

    /// Ends a batch: tries a plan and three sets of prices, and keeps whichever beat the given totals.
    member this.Assess(threads: int, memory: float, plan: float, bound: float) : Assessment =
        let length = iteration - batchStart
        this.AveragePrices(length, memory)
        let samples = float32 flowSamples

        Workers.iter threads blocks.Length (fun index ->
            TrialPlan.fromFlows
                scenario
                blocks[index]
                odds[index]
                flows[index]
                (TrialPlan.negligibleFlows scenario target blocks[index])
                samples
                (float32 memory)
                trialPlan[index])

        let candidates = [| tables.Price; tables.PriceSum; longMean |]

        let results =
            Workers.init threads (1 + candidates.Length * blocks.Length) (fun task ->
                if task = 0 then
                    struct (TrialPlan.cost scenario blocks trialPlan, 0.0)
                else
                    TrialBound.trips limits blocks[(task - 1) % blocks.Length] candidates[(task - 1) / blocks.Length])

        let first (struct (value: float, _: float)) = value
        let trips = Array.chunkBySize blocks.Length results[1..]

        let bounds =
            Array.map2 (fun paid price -> Array.sumBy first paid - TrialBound.credit limits price) trips candidates

        let assessment =
            {
                Plan = first results[0]
                Bound = Array.max bounds
                Lagrangian = (Array.sum costs + Array.sum tables.Lagrangian) / float length
                Dearest = results |> Array.map (fun (struct (_, dearest)) -> dearest) |> Array.max
            }

        if assessment.Plan < plan then
            let previous = bestPlan
            bestPlan <- trialPlan
            trialPlan <- previous

        if assessment.Bound > bound then
            candidates[Array.IndexOf(bounds, assessment.Bound)].CopyTo(bestPrices, 0)

        Array.Clear tables.PriceSum
        Array.Clear tables.Lagrangian
        Array.Clear costs
        flowSamples <- memory * flowSamples
        batchStart <- iteration
        assessment
