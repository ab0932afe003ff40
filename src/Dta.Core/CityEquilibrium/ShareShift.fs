namespace Dta.Core.ShareEquilibrium

open System.Runtime.Intrinsics
open Dta.Core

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
    }

/// Moves the shares at one fork towards its cheapest exits. Each fork, step and destination has a stride of its own,
/// which grows while the last move still pays and shrinks once it has overshot.
type internal ShareShift(forks: Forks) =
    /// A smaller share of a clearly dearer exit goes to the cheapest, which keeps the policy sparse.
    [<Literal>]
    static let SmallestShare = 1e-3f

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

        let perUnit, largest = Octet.all (1.0f / stride.UnitCost), Octet.all stride.Largest
        let mutable overshoot = zero

        for position in 0 .. offer.Exits - 1 do
            let excess =
                Octet.smaller (Octet.all stride.MostExcess) ((costs[position] - offer.Least) * perUnit)

            let gained = Vector256.BitwiseAnd(Bundle.takes offer.Gainer position, one)
            costs[position] <- excess
            overshoot <- overshoot + (gained - shares[position]) * excess

        let overshot, known =
            Vector256.GreaterThan(overshoot, zero), Vector256.GreaterThan(last, zero)

        let change =
            Vector256.ConditionalSelect(overshot, Octet.all Stride.Shrinkage, Octet.all stride.Growth)

        let size =
            Vector256.ConditionalSelect(known, last * change, Octet.all stride.First * largest)
            |> Octet.smaller largest
            |> Octet.larger (Octet.all Stride.Smallest * largest)

        let mutable others = zero

        for position in 0 .. offer.Exits - 1 do
            let excess = costs[position]

            let lowered =
                Parts.round (shares[position] * (one - Octet.smaller largest (size * excess)))

            let negligible = Octet.all SmallestShare * Octet.smaller one excess
            let counted = Vector256.BitwiseAnd(offer.Present, Octet.above negligible lowered)
            shares[position] <- Vector256.AndNot(counted, Bundle.takes offer.Cheapest position)
            others <- others + shares[position]

        for position in 0 .. offer.Exits - 1 do
            let gained =
                Vector256.BitwiseAnd(Bundle.takes offer.Cheapest position, one - others)

            next[into + position] <- Parts.pack (shares[position] + gained)

        next[into + offer.Exits] <- Parts.pack (Vector256.BitwiseAnd(Vector256.GreaterThan(others, zero), size))
        Vector256.GreaterThanAny(others, zero)
