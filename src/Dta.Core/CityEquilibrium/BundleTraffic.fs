namespace Dta.Core.ShareEquilibrium

// The layout of Wish only drops padding.
#nowarn "9"

open System
open System.Collections.Generic
open System.Numerics
open System.Runtime.Intrinsics
open Dta.Core

/// One bundle's vehicles by cell, in the middle of a step. It is empty in between, so bundles take turns at one.
type internal Cells(count: int) =
    member val Vehicles: PerDestination[] = Array.zeroCreate count
    /// A bit for each cell that holds any.
    member val Occupied: uint64[] = Array.zeroCreate ((count + 63) / 64)

/// Vehicles and the connector that they want.
[<Struct; Runtime.InteropServices.StructLayout(Runtime.InteropServices.LayoutKind.Sequential, Pack = 4)>]
type internal Wish = { Wanting: PerDestination; Connector: int; Total: float32 }

/// Vehicles that want a connector that lets only part of them pass. `Queue` is their origin queue, or -1.
[<Struct>]
type internal Held = { Vehicles: PerDestination; Connector: int; Queue: int }

[<Struct>]
type internal Cohort = { Members: PerDestination; Joined: int }

/// One bundle's part in a loading. Between steps it keeps only the list of who wants which connector. `onlyExit` is by
/// cell its first connector, or -1. More than `noticed` vehicles count as present at a fork.
type internal BundleTraffic(scenario: Scenario, forks: Forks, bundle: Bundle, onlyExit: int[], noticed: float32) =
    /// Fewer vehicles than this are dropped: they change no total in single precision, and would turn denormal.
    [<Literal>]
    static let Dust = 1e-9f

    let from, into = scenario.Network.From, scenario.Network.To

    let preferred = Array.zeroCreate<ExitChoice> forks.Count
    let present = Array.create<byte[]> (scenario.Steps + 1) [||]
    let queues = Dictionary<int, Queue<Cohort>>()
    let mutable policy: Policy = [||]
    let mutable wishes = Array.zeroCreate<Wish> 256
    let mutable wishCount = 0
    let mutable departing = true
    let joining = List<Wish>()

    static member inline private Put(cells: Cells, cell: int, vehicles: PerDestination) : unit =
        Octet.add cells.Vehicles cell vehicles
        Octet.set cells.Occupied (cell >>> 6) (Octet.get cells.Occupied (cell >>> 6) ||| (1UL <<< cell))

    /// By step, then fork: a bit for each destination that had vehicles to choose there.
    member _.Present: byte[][] = present

    member _.Wishes: ReadOnlySpan<Wish> = ReadOnlySpan(wishes, 0, wishCount)

    /// The vehicles that joined an origin queue in this step.
    member _.Joining: List<Wish> = joining

    /// Everyone who wants a connector in the current step and is picked by it.
    member private _.Wanting(served: Served[], picks: int -> bool) : Held[] =
        let found = List<Held>()

        for index in 0 .. wishCount - 1 do
            if picks wishes[index].Connector then
                found.Add { Vehicles = wishes[index].Wanting; Connector = wishes[index].Connector; Queue = -1 }

        for entry in queues do
            let connector, front = forks.QueueConnector[entry.Key], served[entry.Key]

            if entry.Value.Count > 0 && picks connector then
                let mutable waiting = PerDestination.Zero

                for cohort in entry.Value do
                    let left = if cohort.Joined = front.Cohort then 1.0f - front.Gone else 1.0f
                    waiting <- waiting + Octet.all left * cohort.Members

                found.Add { Vehicles = waiting; Connector = connector; Queue = entry.Key }

        found.ToArray()

    member this.Held(pass: float32[], served: Served[]) : Held[] =
        this.Wanting(served, fun connector -> pass[connector] < 1.0f)

    member this.UnderWay(served: Served[]) : Held[] = this.Wanting(served, fun _ -> true)

    /// Without `withTrips` the network stays empty.
    member _.Start(shares: Policy, withTrips: bool) : unit =
        policy <- shares
        departing <- withTrips
        Policy.preferredAt bundle policy 0 preferred
        queues.Clear()
        joining.Clear()
        wishCount <- 0

    /// Moves the vehicles as the last step settled.
    member _.Move(cells: Cells, pass: float32[], before: Served[], after: Served[]) : unit =
        let listed = wishes

        for index in 0 .. wishCount - 1 do
            let wish = &listed[index]
            let part = Octet.get pass wish.Connector

            if part >= 1.0f then
                BundleTraffic.Put(cells, Octet.get into wish.Connector, wish.Wanting)
            else
                let moved = wish.Wanting * Octet.all part
                BundleTraffic.Put(cells, Octet.get into wish.Connector, moved)
                BundleTraffic.Put(cells, Octet.get from wish.Connector, wish.Wanting - moved)

        for entry in queues do
            let line, served = entry.Value, after[entry.Key]
            let mutable serving = line.Count > 0

            while serving do
                let head = line.Peek()
                let part = Served.part before[entry.Key] served head.Joined

                if part > 0.0f then
                    BundleTraffic.Put(cells, into[forks.QueueConnector[entry.Key]], head.Members * Octet.all part)

                if head.Joined < served.Cohort then
                    line.Dequeue() |> ignore

                serving <- head.Joined < served.Cohort && line.Count > 0

    member private _.Join(step: int, queue: int, vehicles: PerDestination) : unit =
        if not (queues.ContainsKey queue) then
            queues[queue] <- Queue()

        queues[queue].Enqueue { Members = vehicles; Joined = step }
        let connector = forks.QueueConnector[queue]
        joining.Add { Wanting = vehicles; Connector = connector; Total = Octet.total vehicles }

    /// Divides a fork's vehicles by the record at `at`, or with -1 sends them to the preferred exits.
    member private this.Divide(step: int, fork: int, vehicles: PerDestination, records: Parts[], at: int) =
        let first, queue = forks.FirstExit[fork], forks.FirstQueue[fork]
        let exits = Bundle.widen preferred[fork]

        for position in 0 .. forks.FirstExit[fork + 1] - first - 1 do
            let wanting =
                if at >= 0 then
                    vehicles * Parts.unpack records[at + position]
                else
                    Vector256.BitwiseAnd(vehicles, Bundle.takes exits position)

            if Vector256.GreaterThanAny(wanting, PerDestination.Zero) then
                if queue >= 0 then
                    this.Join(step, queue + position, wanting)
                else
                    let connector = forks.Connector[first + position]
                    wishes[wishCount] <- { Wanting = wanting; Connector = connector; Total = Octet.total wanting }
                    wishCount <- wishCount + 1

    /// Adds the step's new vehicles, and empties `cells` into the list of wishes.
    member this.Choose(cells: Cells, step: int) : unit =
        for appearance in (if departing then bundle.Appearances[step] else [||]) do
            BundleTraffic.Put(cells, appearance.Origin, appearance.Vehicles)

        if step > 0 then
            Policy.switch policy[step - 1] preferred

        if present[step].Length = 0 then
            present[step] <- Array.zeroCreate forks.Count

        let now = if step < policy.Length then policy[step] else Policy.unchanged

        let seen, held, occupied, firstExit =
            present[step], cells.Vehicles, cells.Occupied, forks.FirstExit

        let mutable listed = 0
        let mutable at = 0
        Array.Clear seen
        joining.Clear()
        wishCount <- 0

        for word in 0 .. occupied.Length - 1 do
            let mutable bits = occupied[word]
            occupied[word] <- 0UL

            while bits <> 0UL do
                let cell = 64 * word + BitOperations.TrailingZeroCount bits
                bits <- bits &&& (bits - 1UL)
                let counted = Vector256.GreaterThan(Octet.get held cell, Octet.all Dust)
                let vehicles = Vector256.BitwiseAnd(Octet.get held cell, counted)
                let destinations = Vector256.ExtractMostSignificantBits counted
                let fork, exit = Octet.get forks.ForkOf cell, Octet.get onlyExit cell
                Octet.set held cell PerDestination.Zero

                if wishCount + forks.MostExits > wishes.Length then
                    Array.Resize(&wishes, 3 * wishes.Length / 2 + forks.MostExits)

                if destinations <> 0u && fork >= 0 then
                    while listed < now.Divided.Length && now.Divided[listed] < fork do
                        at <-
                            at
                            + Policy.width (firstExit[now.Divided[listed] + 1] - firstExit[now.Divided[listed]])

                        listed <- listed + 1

                    let divided = listed < now.Divided.Length && now.Divided[listed] = fork

                    seen[fork] <-
                        byte (Vector256.ExtractMostSignificantBits(Vector256.GreaterThan(vehicles, Octet.all noticed)))

                    this.Divide(step, fork, vehicles, now.Records, (if divided then at else -1))
                elif destinations <> 0u && exit >= 0 then
                    wishes[wishCount] <- { Wanting = vehicles; Connector = exit; Total = Octet.total vehicles }
                    wishCount <- wishCount + 1
