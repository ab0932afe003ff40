namespace Dta.Core.ShareEquilibrium

open System.Runtime.Intrinsics
open Dta.Core
open Dta.Core.Fast

module Tune =
    let v (name: string) (d: float) =
        match System.Environment.GetEnvironmentVariable name with
        | null -> d
        | s -> float s

/// How far shares move in one iteration.
type Stride =
    {
        /// The largest part of its share that an exit can lose.
        Largest: float32
        /// The excess cost, in steps, at which it loses that much.
        FullExcess: float32
        Grow: float32
        Shrink: float32
        Start: float32
        Least: float32
        Base: float32
        Norm: float32
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Stride =
    let create (scenario: Scenario) (largest: float) (excess: float) (start: float) (grow: float) : Stride =
        let steps (row: Departures) =
            row.Vehicles * float scenario.Ways[row.Destination].Moves[row.Origin]

        let meanTrip = Array.sumBy steps scenario.Departures / Scenario.trips scenario
        let t (n: string) d = float32 (Tune.v n d)

        {
            Largest = float32 largest
            FullExcess = float32 (excess * (if meanTrip > 1.0 then meanTrip else 1.0))
            Grow = t "GROW" grow
            Shrink = t "SHRINK" 0.5
            Start = t "START" start
            Least = t "LEAST" 0.01
            Base = t "BASE" 0.0
            Norm = t "NORM" 1.0
        }

/// What the exits of one fork cost, and who is there to choose.
[<Struct>]
type internal Offer =
    {
        /// All bits set for the destinations with vehicles at the fork.
        Present: PerDestination
        Least: PerDestination
        Cheapest: Vector256<int>
        /// The exits that were cheapest in the last iteration, and so gained.
        Gainer: Vector256<int>
        Exits: int
        /// The most that any exit lets pass.
        Pass: float32
    }

/// Moves the shares at one fork towards its cheapest exits. Each fork, step and destination has a stride of its own,
/// which grows while the last move still pays and shrinks once it has overshot.
type internal ShareShift(forks: Forks) =
    /// A smaller share of a clearly dearer exit goes to the cheapest, which keeps the policy sparse.
    static let smallestShare = float32 (Tune.v "SMALL" 1e-3)

    let shares = Array.zeroCreate<PerDestination> forks.MostExits
    let costs = Array.zeroCreate<PerDestination> forks.MostExits

    /// By exit of the fork.
    member _.Costs: PerDestination[] = costs

    /// Reads the old shares from the record at `at`, or with -1 from the offer, and returns what they cost on average.
    member _.Read(offer: inref<Offer>, old: Parts[], at: int) : PerDestination =
        let mutable mean = PerDestination.Zero

        for position in 0 .. offer.Exits - 1 do
            let share =
                if at < 0 then
                    Vector256.BitwiseAnd(Bundle.takes offer.Gainer position, PerDestination.One)
                else
                    Parts.unpack old[at + position]

            shares[position] <- share
            mean <- mean + share * costs[position]

        Vector256.ConditionalSelect(offer.Present, mean, offer.Least)

    /// After `Read`: writes the next record at the draft's end, and says whether traffic still divides. Destinations
    /// that are not present simply take the cheapest exit.
    member _.Move(offer: inref<Offer>, stride: Stride, last: PerDestination, draft: PolicyDraft) : bool =
        let next, into, zero, one =
            draft.Records, draft.Next, PerDestination.Zero, PerDestination.One

        let perExcess = Lanes.all (1.0f / (stride.FullExcess * max offer.Pass stride.Norm))
        let mutable overshoot = zero

        for position in 0 .. offer.Exits - 1 do
            let excess = Lanes.smaller one ((costs[position] - offer.Least) * perExcess)
            let gained = Vector256.BitwiseAnd(Bundle.takes offer.Gainer position, one)
            costs[position] <- excess
            overshoot <- overshoot + (gained - shares[position]) * excess

        let change =
            Vector256.ConditionalSelect(
                Vector256.GreaterThan(overshoot, zero),
                Lanes.all stride.Shrink,
                Lanes.all stride.Grow
            )

        let size =
            Vector256.ConditionalSelect(
                Vector256.GreaterThan(last, zero),
                last * change,
                Lanes.all (stride.Start * stride.Largest)
            )
            |> Lanes.smaller (Lanes.all stride.Largest)
            |> Lanes.larger (Lanes.all (stride.Least * stride.Largest))

        let mutable others = zero

        for position in 0 .. offer.Exits - 1 do
            let share, excess = shares[position], costs[position]
            let lowered = Parts.round (share - size * excess * (share + Lanes.all stride.Base))

            let counted =
                Vector256.BitwiseAnd(offer.Present, Lanes.above (Lanes.all smallestShare * excess) lowered)

            shares[position] <- Vector256.AndNot(counted, Bundle.takes offer.Cheapest position)
            others <- others + shares[position]

        for position in 0 .. offer.Exits - 1 do
            let gained =
                Vector256.BitwiseAnd(Bundle.takes offer.Cheapest position, one - others)

            next[into + position] <- Parts.pack (shares[position] + gained)

        next[into + offer.Exits] <- Parts.pack (Vector256.BitwiseAnd(Vector256.GreaterThan(others, zero), size))
        Vector256.GreaterThanAny(others, zero)
