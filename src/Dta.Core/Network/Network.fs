namespace Dta.Core

type CellRole =
    | Source = 0
    | Road = 1
    | Sink = 2

/// Step t is green if (t - Offset) mod Cycle lies in one of the windows [from, to).
type SignalTiming = { Cell: int; Cycle: int; Offset: int; Green: struct (int * int)[] }

/// Cells and connectors as flat arrays. A limit that a cell does not have is infinite.
type Network =
    {
        /// By cell.
        Role: CellRole[]
        /// By cell: F, in vehicles per step.
        MaxFlow: float[]
        /// By cell: M.
        MaxVehicles: float[]
        /// By cell: delta.
        WaveRatio: float[]
        Signals: SignalTiming[]
        /// By cell: its index in Signals, or -1.
        SignalOf: int[]
        /// By connector: the cell that it leaves.
        From: int[]
        /// By connector: the cell that it enters.
        To: int[]
        /// By cell: the connectors that leave it, in the scenario's order.
        Leaving: int[][]
        /// By cell: the connectors that enter it, in the scenario's order.
        Entering: int[][]
    }

    member this.CellCount: int = this.Role.Length
    member this.ConnectorCount: int = this.From.Length

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Network =
    let private connectorsByCell (cellCount: int) (ends: int[]) =
        let groups = Array.init cellCount (fun _ -> ResizeArray<int>())
        ends |> Array.iteri (fun connector cell -> groups[cell].Add connector)
        groups |> Array.map _.ToArray()

    let create
        (role: CellRole[])
        (maxFlow: float[])
        (maxVehicles: float[])
        (waveRatio: float[])
        (signals: SignalTiming[])
        (from: int[])
        (into: int[])
        : Network =
        let signalOf = Array.create role.Length -1
        signals |> Array.iteri (fun index signal -> signalOf[signal.Cell] <- index)

        {
            Role = role
            MaxFlow = maxFlow
            MaxVehicles = maxVehicles
            WaveRatio = waveRatio
            Signals = signals
            SignalOf = signalOf
            From = from
            To = into
            Leaving = connectorsByCell role.Length from
            Entering = connectorsByCell role.Length into
        }

    let isGreen (network: Network) (cell: int) (step: int) : bool =
        let index = network.SignalOf[cell]

        if index < 0 then
            true
        else
            let signal = network.Signals[index]
            let shifted = (step - signal.Offset) % signal.Cycle
            let phase = if shifted < 0 then shifted + signal.Cycle else shifted
            let mutable green = false

            for struct (first, past) in signal.Green do
                green <- green || (first <= phase && phase < past)

            green

    /// The most that may enter a cell in one step while it holds `occupancy`: (3-8) and (3-9).
    let inline room (network: Network) (cell: int) (occupancy: float) : float =
        let space = network.WaveRatio[cell] * (network.MaxVehicles[cell] - occupancy)
        let maxFlow = network.MaxFlow[cell]

        if space >= maxFlow then maxFlow
        elif space > 0.0 then space
        else 0.0

    /// The connector from one cell to another, or -1.
    let connectorBetween (network: Network) (from: int) (into: int) : int =
        let mutable found = -1

        for connector in network.Leaving[from] do
            if network.To[connector] = into then
                found <- connector

        found
