namespace Dta.Core.City

open Dta.Core

/// Vehicles that first stand at the ends of some links at each of the steps Start + 1 .. End.
type internal DemandPeriod =
    {
        Start: int
        End: int
        Origins: int[]
        /// By origin: vehicles per step for each destination.
        Rates: Wide[]
    }

/// Up to sixteen destinations that are swept together: the unit of work for threads and grains. Groups do not depend on
/// the number of either, so neither do results.
type internal DestinationGroup =
    {
        Destinations: int[]
        /// By link: the fewest moves from its end to each destination, or Wide.Never.
        Moves: Wide[]
        Demand: DemandPeriod[]
        /// The mean rate of its demand rows, against which flows count as small.
        TypicalRate: float32
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal DestinationGroup =
    /// A few groups are made an even number, so that two threads share them evenly.
    let count (destinations: int) : int =
        let fewest = (destinations + Wide.Width - 1) / Wide.Width
        if destinations > Wide.Width / 2 && fewest < 8 then fewest + fewest % 2 else fewest

    /// Neighbours share most of their routes, so a group of them uses a small part of the network. Each group gathers
    /// round the most remote destination left.
    let partition (scenario: Scenario) : int[][] =
        let network, total = scenario.Network, scenario.DestinationCount

        let distance (first: int) (second: int) =
            let mutable least = network.CellCount

            for connector in network.Entering[scenario.Sinks[second]] do
                let moves = scenario.Ways[first].Moves[network.From[connector]]

                if moves >= 0 then
                    least <- min least moves

            if first = second then -1 else least

        let all = Array.init total id

        let remoteness =
            all |> Array.map (fun one -> all |> Array.sumBy (distance one >> float))

        let mutable left = all

        [|
            for groupsLeft in count total .. -1 .. 1 do
                let centre = left |> Array.maxBy (Array.get remoteness)
                let byDistance = left |> Array.sortBy (fun other -> distance centre other, other)

                let members, others =
                    Array.splitAt ((left.Length + groupsLeft - 1) / groupsLeft) byDistance

                left <- others
                members
        |]

    let private period (links: Links) (destinations: int[]) (struct (first: int, past: int), rows: Departures[]) =
        let byOrigin = rows |> Array.groupBy (fun row -> links.LinkOf[row.Origin])

        let rates (_, own: Departures[]) =
            let sums = Array.zeroCreate<float32> Wide.Width

            for row in own do
                let position = System.Array.IndexOf(destinations, row.Destination)
                sums[position] <- sums[position] + float32 row.Rate

            Wide.load sums 0

        { Start = first; End = past; Origins = Array.map fst byOrigin; Rates = Array.map rates byOrigin }

    let create (links: Links) (destinations: int[]) : DestinationGroup =
        let scenario = links.Scenario
        let belongs = Array.create scenario.DestinationCount false
        destinations |> Array.iter (fun destination -> belongs[destination] <- true)

        let rows =
            scenario.Departures
            |> Array.filter (fun row -> row.Rate > 0.0 && belongs[row.Destination])

        let ways =
            destinations |> Array.map (fun destination -> scenario.Ways[destination].Moves)

        let moves link =
            let cell = links.Last link

            Wide.init (fun each ->
                if each < ways.Length && ways[each][cell] >= 0 then
                    float32 (ways[each][cell])
                else
                    Wide.Never)

        {
            Destinations = destinations
            Moves = Array.init links.Count moves
            Demand =
                rows
                |> Array.groupBy (fun row -> struct (row.Start, row.End))
                |> Array.map (period links destinations)
            TypicalRate = if rows.Length = 0 then 1f else float32 (rows |> Array.averageBy _.Rate)
        }

    let lastDeparture (group: DestinationGroup) : int =
        group.Demand |> Array.fold (fun last period -> max last period.End) 0
