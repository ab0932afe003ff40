namespace Dta.Core.ShareEquilibrium

open System
open System.Runtime.Intrinsics
open Dta.Core

/// What one step of a loading holds for a bundle.
type internal StepConditions =
    {
        Step: int
        /// By connector: the part of its want that flowed.
        Pass: float32[]
        /// By connector: the cost of wanting it for this step.
        Charge: float32[]
        /// By fork: a bit for each destination with vehicles there.
        Present: byte[]
    }

/// The backward pass, for one bundle at a time: what the rest of a trip costs from every cell and step, and with that
/// the bundle's next policy. The rest of a trip takes the cheapest exits or, with `asShared`, follows the old policy.
type internal CostSweep(layout: Layout, asShared: bool) =
    /// Another exit is preferred only if it is cheaper by this many steps, so that rounding switches nothing.
    [<Literal>]
    static let Indifference = 1e-3f

    let scenario, forks = layout.Scenario, layout.Forks
    let straightFrom = forks.Straight |> Array.map (fun at -> scenario.Network.From[at])
    let straightTo = forks.Straight |> Array.map (fun at -> scenario.Network.To[at])
    let mutable later = Array.zeroCreate<PerDestination> scenario.Network.CellCount
    let mutable now = Array.zeroCreate<PerDestination> scenario.Network.CellCount
    /// By fork: the preferred exits of the old policy, and of the new one a step later.
    let preferred = Array.zeroCreate<ExitChoice> forks.Count
    let renewed = Array.zeroCreate<ExitChoice> forks.Count
    let queues = QueueArrivals(scenario, forks)
    let shift = ShareShift forks
    let draft = PolicyDraft forks

    /// By cell, at the step that was last worked out.
    member _.Costs: PerDestination[] = later

    /// They must be served before each step back.
    member _.Queues: QueueArrivals = queues

    /// Starts from free flow at the step where the loading ended.
    member _.Start(bundle: Bundle, policy: Policy, until: int, served: Served[]) : unit =
        Bundle.freeFlowTimes scenario bundle later
        later.CopyTo(now, 0)
        Policy.preferredAt bundle policy until preferred
        preferred.CopyTo(renewed, 0)
        queues.Start(until, served, later)

    member private _.Straight(pass: float32[], charge: float32[]) : unit =
        let after, costs, connectors, from, into =
            later, now, forks.Straight, straightFrom, straightTo

        for index in 0 .. connectors.Length - 1 do
            let connector, cell = connectors[index], Octet.get from index
            let next = Octet.get after (Octet.get into index)

            Waiting.cost (Octet.get charge connector) (Octet.get pass connector) next (Octet.get after cell)
            |> Octet.set costs cell

    /// Fills in the costs of a fork's exits, and says whether anyone can choose there now.
    [<Runtime.CompilerServices.MethodImpl(Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)>]
    member private _.CostExits(conditions: StepConditions, fork: int, exits: int) : bool =
        let costs, queue, first =
            shift.Costs, Octet.get forks.FirstQueue fork, Octet.get forks.FirstExit fork

        if queue < 0 then
            let after = later
            let stay = Octet.get after (Octet.get forks.Cell fork)

            for position in 0 .. exits - 1 do
                let connector = Octet.get forks.Connector (first + position)
                let next = Octet.get after (Octet.get forks.Target (first + position))
                let pass = Octet.get conditions.Pass connector
                Octet.set costs position (Waiting.cost (Octet.get conditions.Charge connector) pass next stay)

            true
        else
            let struct (start, past) = forks.QueueSpan[queue]
            let step = conditions.Step
            let departing = start <= step && step < past

            if departing then
                for position in 0 .. exits - 1 do
                    costs[position] <- queues.ByCohort[queue + position][step - start] - Octet.all (float32 step)

            departing

    member private _.Shift(offer: inref<Offer>, fork: int, old: Parts[], at: int, stride: Stride) : unit =
        let mean = shift.Read(&offer, old, at)

        let last =
            if at < 0 then PerDestination.Zero else Parts.unpack old[at + offer.Exits]

        if asShared then
            now[forks.Cell[fork]] <- mean

        if shift.Move(&offer, stride, last, draft) then
            draft.Divide(fork, offer.Exits)

    /// Works out one step from the next, and returns its new policy.
    member this.StepBack(conditions: StepConditions, old: StepPolicy, stride: Stride) : StepPolicy =
        this.Straight(conditions.Pass, conditions.Charge)
        Policy.switch old preferred
        let costs, firstExit, present = shift.Costs, forks.FirstExit, conditions.Present
        let mutable listed = 0
        let mutable at = 0

        for fork in 0 .. present.Length - 1 do
            let exits = Octet.get firstExit (fork + 1) - Octet.get firstExit fork
            let gainer = Bundle.widen (Octet.get preferred fork)
            let divided = listed < old.Divided.Length && old.Divided[listed] = fork
            let mutable cheapest = gainer

            if this.CostExits(conditions, fork, exits) then
                let mutable least = Octet.all Single.MaxValue
                let mutable favoured = least

                for position in 0 .. exits - 1 do
                    let cost = Octet.get costs position

                    let felt =
                        cost
                        - Vector256.BitwiseAnd(Bundle.takes gainer position, Octet.all Indifference)

                    let better = Vector256.AsInt32<float32>(Vector256.LessThan(felt, favoured))
                    cheapest <- Vector256.ConditionalSelect(better, Vector256.Create<int> position, cheapest)
                    favoured <- Octet.smaller favoured felt
                    least <- Octet.smaller least cost

                Octet.set now (Octet.get forks.Cell fork) least

                let same =
                    Vector256.ExtractMostSignificantBits(Vector256.Equals<int>(cheapest, gainer))

                if uint present[fork] &&& (if divided then 255u else ~~~same) <> 0u then
                    let offer =
                        {
                            Present = Bundle.among present[fork]
                            Least = least
                            Cheapest = cheapest
                            Gainer = gainer
                            Exits = exits
                        }

                    this.Shift(&offer, fork, old.Records, (if divided then at else -1), stride)

            let choice = Bundle.narrow cheapest

            if not (Vector128.EqualsAll<int16>(choice, Octet.get renewed fork)) then
                draft.Switch(fork, Vector128.Xor<int16>(choice, renewed[fork]))
                renewed[fork] <- choice

            if divided then
                listed <- listed + 1
                at <- at + Policy.width exits

        let worked = now
        now <- later
        later <- worked
        draft.Finish()
