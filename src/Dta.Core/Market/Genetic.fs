namespace Dta.Core.Market

open System
open Dta.Core

type GeneticSettings =
    {
        Seed: int
        Population: int
        Generations: int
        /// Children by crossover in each generation, as a part of the population: p_c.
        Crossover: float
        /// Children by mutation as a part of the population, and the part of the bits that each flips: p_m.
        Mutation: float
    }

/// An allocation with the estimate of its objective.
[<ReferenceEquality>]
type Individual = { Genes: Allocation; Score: float }

/// The operators of 7.3.1 to 7.3.4. Each child draws from a generator of its own, made from the seed, the generation
/// and its number, so a generation depends neither on threads nor on where the search was resumed.
module Genetic =
    /// Keeps (7-28) defined when all objectives are equal.
    [<Literal>]
    let private LeastSpread = 1e-300

    /// A part of the population that is meant to be whole may come out this much above.
    [<Literal>]
    let private CountRounding = 1e-9

    let generator (seed: int) (generation: int) (child: int) : Random =
        // The finaliser of SplitMix64, since neighbouring seeds give System.Random related streams.
        let mix (value: uint64) =
            let a = (value ^^^ (value >>> 30)) * 0xBF58476D1CE4E5B9UL
            let b = (a ^^^ (a >>> 27)) * 0x94D049BB133111EBUL
            b ^^^ (b >>> 31)

        Random(int (mix (mix (mix (uint64 seed + 1UL) + uint64 generation) + uint64 child) >>> 33))

    let randomAllocation (round: Round) (random: Random) : Allocation =
        let bits = Bits.none round
        random.NextBytes(Runtime.InteropServices.MemoryMarshal.AsBytes(Span bits))
        Allocations.repair round bits

    /// Running totals of (7-28), with the objectives shifted so that the least is 0.
    let wheel (scores: float[]) : float[] =
        let lowest = Array.min scores
        let spread = max (Array.max scores - lowest) LeastSpread

        scores
        |> Array.scan (fun total score -> total + exp ((lowest - score) / spread)) 0.0
        |> Array.tail

    let private spin (wheel: float[]) (random: Random) =
        let found = Array.BinarySearch(wheel, random.NextDouble() * Array.last wheel)
        min (wheel.Length - 1) (if found < 0 then ~~~found else found)

    /// The bits of `head` before `point`, and those of `tail` from there on.
    let splice (head: uint64[]) (tail: uint64[]) (point: int) : uint64[] =
        let word, mask = point >>> 6, (1UL <<< point) - 1UL

        Array.init head.Length (fun at ->
            if at < word then head[at]
            elif at > word then tail[at]
            else (head[at] &&& mask) ||| (tail[at] &&& ~~~mask))

    /// 7.3.3.2: flips this part of the bits, and at least one.
    let flipBits (round: Round) (part: float) (random: Random) (parent: Allocation) : Allocation =
        let length = round.Bids.Length
        let count = Math.Clamp(int (Math.Round(part * float length)), min 1 length, length)
        let flips = Bits.none round

        // Floyd's sample without repeats.
        for last in length - count .. length - 1 do
            let pick = random.Next(last + 1)
            Bits.flip flips (if Bits.has flips pick then last else pick)

        Allocations.repair round (Array.map2 (^^^) parent flips)

    /// A mutation for parents that are good already, which flipping a fifth of their bits would ruin. It moves the
    /// margin of a bid group or two, and may hand the permits that this frees to the other bids of that window.
    let moveMargins
        (round: Round)
        (bidGroups: BidGroup[])
        (part: float)
        (random: Random)
        (parent: Allocation)
        : Allocation =
        let first = bidGroups[random.Next bidGroups.Length]

        let neighbours =
            bidGroups |> Array.filter (fun bidGroup -> bidGroup.Window = first.Window)

        let kept, builder = Array.copy parent, AllocationBuilder round

        let second =
            if random.Next 2 = 0 then first else neighbours[random.Next neighbours.Length]

        for bidGroup in [| first; second |] |> Array.truncate (random.Next(1, 3)) do
            let won, lost = bidGroup.Bids |> Array.partition (Bits.has kept)

            let count =
                int (Math.Pow(max 2.0 (part * float bidGroup.Bids.Length), random.NextDouble()))

            // Half of the moves take any bids instead of those at the margin, since the step of departure matters too.
            let pick (bids: int[]) =
                if random.Next 2 = 0 then
                    Array.truncate count bids
                else
                    Array.init (min count bids.Length) (fun _ -> bids[random.Next bids.Length])
                    |> Array.distinct

            if lost.Length > 0 && (won.Length = 0 || random.Next 2 = 0) then
                pick lost |> Array.iter builder.Offer
            else
                pick (Array.rev won) |> Array.iter (Bits.flip kept)

        builder.OfferAll kept

        if random.Next 2 = 0 then
            neighbours[random.Next neighbours.Length].Bids
            |> Array.filter (Bits.has parent >> not)
            |> Array.iter builder.Offer

        builder.Allocation

    /// The feasible children of one generation: those of crossover, then those of mutation.
    let children
        (threads: int)
        (round: Round)
        (settings: GeneticSettings)
        (mutate: Random -> Allocation -> Allocation)
        (generation: int)
        (population: Individual[])
        : Allocation[] =
        let count (part: float) =
            int (ceil (part * float settings.Population - CountRounding))

        let crossed, odds =
            count settings.Crossover, wheel (population |> Array.map _.Score)

        Workers.init threads (crossed + count settings.Mutation) (fun child ->
            if child < crossed then
                // Two children in a row draw the same parents and point, and take opposite halves.
                let random = generator settings.Seed generation (child &&& ~~~1)

                let one, other =
                    population[spin odds random].Genes, population[spin odds random].Genes

                let point = random.Next(max 1 round.Bids.Length)
                Allocations.repair round (if child % 2 = 0 then splice one other point else splice other one point)
            else
                let random = generator settings.Seed generation child
                mutate random population[random.Next population.Length].Genes)

    /// 7.3.4: the best `size`, best first; of equals, the older.
    let survivors (size: int) (individuals: Individual[]) : Individual[] =
        individuals |> Seq.sortBy _.Score |> Seq.truncate size |> Seq.toArray
