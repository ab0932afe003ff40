namespace Dta.Core.City

open System
open Dta.Core

/// The part of the links and steps that a group's sweeps cover, laid out for them. Its links have places, in order of
/// how long they stay in use, so that those of any step come first. Tables hold a row of places for each step.
type internal Corridor =
    {
        /// By place.
        Link: int[]
        /// By link: its place, or -1.
        PlaceOf: int[]
        /// By place: nobody stands at the link's end at this step or later, unless it is T.
        Until: int[]
        /// By place: its number of cells.
        Length: int[]
        /// By place, and one more: the cells before it.
        FirstCell: int[]
        /// By place, and one more: its turns are FirstTurn[place] .. FirstTurn[place + 1] - 1.
        FirstTurn: int[]
        /// By turn.
        Connector: int[]
        /// By turn: the place that it leads to.
        Target: int[]
        /// By turn: from the start of a step's row to where its vehicles reach the end of that place.
        Ahead: int[]
    }

    member this.Places: int = this.Link.Length

    /// The steps with anything to do.
    member this.Span: int = if this.Until.Length = 0 then 0 else this.Until[0]

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Corridor =
    let private create (links: Links) (until: int[]) (isUsed: int -> bool) =
        let network = links.Network
        let link = Array.init links.Count id |> Array.filter (fun each -> until[each] > 0)
        Array.Sort(link |> Array.map (fun each -> int64 each - (int64 until[each] <<< 32)), link)
        let placeOf = Array.create links.Count -1
        link |> Array.iteri (fun place each -> placeOf[each] <- place)

        let target connector =
            placeOf[links.LinkOf[network.To[connector]]]

        let turns =
            link
            |> Array.map (fun each ->
                network.Leaving[links.Last each]
                |> Array.filter (fun turn -> isUsed turn && target turn >= 0))

        let length = link |> Array.map (fun each -> links.Cells[each].Length)
        let connector = Array.concat turns
        let targets = Array.map target connector

        {
            Link = link
            PlaceOf = placeOf
            Until = link |> Array.map (Array.get until)
            Length = length
            FirstCell = Array.scan (+) 0 length
            FirstTurn = turns |> Array.scan (fun first own -> first + own.Length) 0
            Connector = connector
            Target = targets
            Ahead = targets |> Array.map (fun place -> length[place] * link.Length + place)
        }

    /// Every link that lies between one of the group's origins and one of its destinations, at every step.
    let whole (links: Links) (group: DestinationGroup) : Corridor =
        let until = Array.zeroCreate links.Count
        let mutable pending = group.Demand |> Array.collect _.Origins |> List.ofArray

        while not pending.IsEmpty do
            let link = pending.Head
            pending <- pending.Tail

            if until[link] = 0 && Wide.anyAbove group.Moves[link] (Wide.all Wide.Never) then
                until[link] <- links.Steps
                pending <- List.ofArray links.Next[link] @ pending

        create links until (fun _ -> true)

    /// What a sweep of `corridor` used, from the last step at which each place held traffic and each turn carried any
    /// (-1 for never). The margin leaves queues room to grow until the next such survey.
    let used (links: Links) (corridor: Corridor) (lastHeld: int[]) (lastTurned: int[]) : Corridor =
        let until = Array.zeroCreate links.Count
        let isUsed = Array.create links.Network.ConnectorCount false

        let keep (place: int) (last: int) =
            let link = corridor.Link[place]
            until[link] <- max until[link] (min links.Steps (last + 6 + last / 16))

        for place in 0 .. corridor.Places - 1 do
            if lastHeld[place] >= 0 then
                keep place lastHeld[place]

        for turn in 0 .. corridor.Target.Length - 1 do
            if lastTurned[turn] >= 0 then
                isUsed[corridor.Connector[turn]] <- true
                keep corridor.Target[turn] (lastTurned[turn] + corridor.Length[corridor.Target[turn]])

        create links until (Array.get isUsed)
