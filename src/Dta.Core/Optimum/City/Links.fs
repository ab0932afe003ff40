namespace Dta.Core.City

open Dta.Core

/// The network as links: chains of cells with one way in and one way out, crossed in one move. A vehicle waits only at
/// a link's end, which loses nothing: only the first cell can have a restriction or the least F, and only the last a
/// signal. Every source and sink is a link, and so is a cell that holds vehicles at t = 0.
type internal Links =
    {
        Scenario: Scenario
        /// By link, shortest first.
        Cells: int[][]
        /// By cell: its link.
        LinkOf: int[]
        /// By link: the links that its turns lead to, in the order of its last cell's connectors.
        Next: int[][]
        /// By link: whether the outflow limits before it already keep its inflow limit.
        InflowIsImplied: bool[]
        /// By link: whether the inflow limits after it already keep its outflow limit.
        OutflowIsImplied: bool[]
        /// By link: the flow against which its use is measured, or 0 where no limit can bind.
        Capacity: float[]
        /// By link: vehicles at t = 0.
        Initial: float[]
    }

    member this.Count: int = this.Cells.Length
    member this.Steps: int = this.Scenario.Steps
    member this.Network: Network = this.Scenario.Network
    member this.First(link: int) : int = this.Cells[link][0]
    member this.Last(link: int) : int = Array.last this.Cells[link]

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Links =
    /// Tables keep a spare row for each cell of the longest link, so longer roads are cut.
    [<Literal>]
    let MostCells = 32

    /// Whether a cell's own figures never let a vehicle in.
    let isShut (network: Network) (cell: int) : bool =
        network.MaxFlow[cell] = 0.0 || network.MaxVehicles[cell] = 0.0

    /// Whether a link's end holds well over what it needs at full flow, so that a queue there costs no capacity.
    let hasRoomForQueue (links: Links) (link: int) : bool =
        let network, cell = links.Network, links.Last link

        network.MaxVehicles[cell]
        >= 1.4 * network.MaxFlow[cell] * (1.0 + 1.0 / network.WaveRatio[cell])

    let private chains (network: Network) (initial: float[]) =
        let isPlain cell =
            network.Role[cell] = CellRole.Road
            && initial[cell] = 0.0
            && not (isShut network cell)
            && network.MaxFlow[cell] + network.MaxVehicles[cell] < infinity

        let follower cell =
            match network.Leaving[cell] with
            | [| connector |] when isPlain cell && network.SignalOf[cell] < 0 ->
                Some network.To[connector]
                |> Option.filter (fun next ->
                    isPlain next
                    && network.Entering[next].Length = 1
                    && network.Restrictions[next].Length = 0)
            | _ -> None

        let followers = Array.init network.CellCount follower

        let follows, taken =
            Array.create network.CellCount false, Array.create network.CellCount false

        followers |> Array.iter (Option.iter (fun cell -> follows[cell] <- true))
        let found = ResizeArray<ResizeArray<int>>()

        for head in
            Array.init network.CellCount id
            |> Array.sortBy (fun cell -> follows[cell], cell) do
            let mutable next = Some head

            while next.IsSome && not taken[next.Value] do
                let cell = next.Value

                let continues (chain: ResizeArray<int>) =
                    chain.Count < MostCells && network.MaxFlow[cell] >= network.MaxFlow[chain[0]]

                if cell = head || not (continues found[found.Count - 1]) then
                    found.Add(ResizeArray())

                found[found.Count - 1].Add cell
                taken[cell] <- true
                next <- followers[cell]

        found |> Seq.map _.ToArray() |> Seq.sortBy _.Length |> Seq.toArray

    let create (scenario: Scenario) : Links =
        let network = scenario.Network
        let initial = Array.zeroCreate<float> network.CellCount

        for row in scenario.Departures do
            if row.Start < 0 then
                initial[row.Origin] <- initial[row.Origin] + row.Rate

        let cells = chains network initial
        let linkOf = Array.zeroCreate network.CellCount
        cells |> Array.iteri (fun link -> Array.iter (fun cell -> linkOf[cell] <- link))

        let inflowIsImplied (chain: int[]) =
            BindingLimits.inflow network chain[0] = infinity
            && network.Restrictions[chain[0]].Length = 0

        let capacity (chain: int[]) =
            let own = min network.MaxFlow[chain[0]] (CellLimits.storage network chain[0])
            let restricted = network.Restrictions[chain[0]] |> Array.map _.Value

            if own < infinity then
                own
            else
                restricted |> Array.filter ((>) infinity) |> Array.fold max 0.0

        {
            Scenario = scenario
            Cells = cells
            LinkOf = linkOf
            Next =
                cells
                |> Array.map (fun chain ->
                    network.Leaving[Array.last chain]
                    |> Array.map (fun turn -> linkOf[network.To[turn]]))
            InflowIsImplied = Array.map inflowIsImplied cells
            OutflowIsImplied =
                cells
                |> Array.map (fun chain -> BindingLimits.outflow network (Array.last chain) = infinity)
            Capacity = Array.map capacity cells
            Initial = cells |> Array.map (fun chain -> initial[chain[0]])
        }
