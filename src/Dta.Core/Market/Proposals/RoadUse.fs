/// The stretches of road that could be priced, and who uses them.
module internal Dta.Core.Market.RoadUse

open Dta.Core
open Dta.Core.Equilibrium

/// The runs of road cells that nobody can enter or leave midway.
let stretches (network: Network) : int[][] =
    let next (cell: int) =
        match network.Leaving[cell] |> Array.map (fun connector -> network.To[connector]) with
        | [| into |] when network.Role[into] = CellRole.Road && network.Entering[into].Length = 1 -> Some into
        | _ -> None

    let roads =
        [| 0 .. network.CellCount - 1 |]
        |> Array.filter (fun cell -> network.Role[cell] = CellRole.Road)

    let continued = roads |> Array.choose next |> Set

    roads
    |> Array.filter (continued.Contains >> not)
    |> Array.map (Some >> Array.unfold (Option.map (fun cell -> cell, next cell)))

/// By cell, then window of departure: the vehicles that cross it. `routesOf` gives a group's routes with their rates.
let private byWindow
    (scenario: Scenario)
    (windowSteps: int)
    (routesOf: Group -> (int[] * float[])[])
    (groups: Group[])
    =
    let windows = (scenario.Steps - 1) / windowSteps + 1

    let crossing =
        Array.init scenario.Network.CellCount (fun _ -> Array.zeroCreate<float> windows)

    for group in groups do
        for connectors, rates in routesOf group do
            let leaving = Array.zeroCreate<float> windows

            // Those who are under way at step 0 take no permit.
            for at in max 0 (1 - group.First) .. rates.Length - 1 do
                let window = (group.First + at - 1) / windowSteps
                leaving[window] <- leaving[window] + rates[at]

            for connector in connectors do
                let sums = crossing[scenario.Network.To[connector]]

                leaving
                |> Array.iteri (fun window vehicles -> sums[window] <- sums[window] + vehicles)

    crossing

/// By cell, then window: those who choose to cross it.
let chosen (scenario: Scenario) (windowSteps: int) (groups: Group[]) : float[][] =
    byWindow scenario windowSteps (Group.choices >> Array.map (fun route -> route.Connectors, route.Rates)) groups

/// By cell, then window: those whose quickest route crosses it, in groups that have every road open.
let quickest (scenario: Scenario) (windowSteps: int) (groups: Group[]) : float[][] =
    byWindow scenario windowSteps (fun group -> [| group.Free[0].Connectors, group.Demand |]) groups

/// By cell: a number that two cells share if the same routes, of those that are quickest or in use, cross them.
let signatures (scenario: Scenario) (groups: Group[]) : int64[] =
    let sums, random = Array.zeroCreate scenario.Network.CellCount, System.Random 1

    for group in groups do
        for route in group.Free do
            if route = group.Free[0] || Array.sum route.Rates >= 1.0 then
                let code = random.NextInt64()

                for connector in route.Connectors do
                    sums[scenario.Network.To[connector]] <- sums[scenario.Network.To[connector]] + code

    sums

/// By cell: the fewest moves after which a route of these groups reaches it.
let depths (scenario: Scenario) (groups: Group[]) : int[] =
    let fewest = Array.create scenario.Network.CellCount System.Int32.MaxValue

    for route in groups |> Seq.collect _.Free do
        for moves, connector in Array.indexed route.Connectors do
            fewest[scenario.Network.To[connector]] <- min moves fewest[scenario.Network.To[connector]]

    fewest

/// Whether a stretch is entered only from a cell that has other ways out.
let isTurn (network: Network) (cells: int[]) : bool =
    match network.Entering[cells[0]] with
    | [| connector |] -> network.Leaving[network.From[connector]].Length > 1
    | _ -> false
