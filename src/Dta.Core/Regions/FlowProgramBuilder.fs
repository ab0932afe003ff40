namespace Dta.Core.Regions

open Dta.Core

/// Collects nodes and variables. Nodes are numbered from 1, and 0 is the world outside.
type internal FlowProgramBuilder(network: Network, steps: int, cells: int[]) =
    /// Most limits are slack, so they get less of the step than the conservation of vehicles does.
    static let limitEmphasis = 0.3
    let stride = FlowProgram.stride steps
    let local = cells |> Array.mapi (fun index cell -> cell, index) |> readOnlyDict

    let wave =
        cells
        |> Array.map (fun cell -> if network.MaxVehicles[cell] < infinity then network.WaveRatio[cell] else 0.0)

    let variables = ResizeArray<FlowVariable>()
    let supply = ResizeArray [ 0 ]
    let gateCells = ResizeArray<int>()
    let nodeWeight = ResizeArray [ 0.0 ]
    let limitWeight = Array.zeroCreate<float>(3 * cells.Length + 1)
    let mutable supplyRows = 1
    let mutable costRows = 2

    /// Row `kind` of a cell's limits, or 0 if the cell is not ours.
    let limitRow cell kind =
        if local.ContainsKey cell then 3 * local[cell] + 1 + kind else 0

    let gateRow cell =
        if not (gateCells.Contains cell) then
            gateCells.Add cell

        gateCells.IndexOf cell + 1

    /// Step sizes are the diagonal preconditioner of Pock and Chambolle: one over each row's and column's sum.
    let add tail head lag (leaves: int) enters gate cost =
        let held = if leaves > 0 then wave[(leaves - 1) / 3] else 0.0
        let moves = leaves % 3 = 2
        let mutable weight = 0.0

        for node in [ tail; head ] do
            if node > 0 then
                nodeWeight[node] <- nodeWeight[node] + 1.0
                weight <- weight + 1.0

        let counted =
            [
                if leaves > 0 then
                    (leaves - 1) / 3 * 3 + 1, held
                if moves then
                    leaves, 1.0
                if enters > 0 then
                    yield! [ enters, 1.0; enters - 2, 1.0 ]
            ]

        for row, amount in counted do
            limitWeight[row] <- limitWeight[row] + amount
            weight <- weight + limitEmphasis * amount

        let costRow, stiffness =
            match cost with
            | Free -> 0, 0.0
            | OnePerVehicle -> 1, 0.0
            | Own stiffness ->
                costRows <- costRows + 1
                costRows - 1, stiffness

        variables.Add
            {
                Tail = tail * stride
                Head = head * stride + lag - 1
                Leaves = leaves * stride
                Enters = enters * stride
                Gate = gate * stride
                Cost = costRow * stride
                Stiffness = float32 stiffness
                StepSize = float32 (1.0 / weight)
            }

        variables.Count - 1

    member _.Node(supplied: bool) : int =
        supply.Add(if supplied then supplyRows * stride else 0)
        supplyRows <- supplyRows + (if supplied then 1 else 0)
        nodeWeight.Add 0.0
        supply.Count - 1

    /// Vehicles that stay in a cell for a step.
    member _.Wait(tail: int, head: int, cell: int, cost: FlowCost) : int =
        add tail head 1 (limitRow cell 0) 0 0 cost

    /// Vehicles that cross a connector.
    member _.Move(tail: int, head: int, connector: int, cost: FlowCost) : int =
        let from, into = network.From[connector], network.To[connector]
        add tail head 1 (limitRow from 1) (limitRow into 2) (gateRow from) cost

    /// All that passes from one node to another within a step, so that their sum can have a cost of its own.
    member _.Total(tail: int, head: int, cost: FlowCost) : int = add tail head 0 0 0 0 cost

    /// `balance` is the ratio of a flow's usual change to a price's.
    member _.Build(balance: float) : FlowProgram =
        let dualStep weight =
            if weight > 0.0 then float32 (1.0 / (balance * weight)) else 0f

        {
            Steps = steps
            Stride = stride
            Variables =
                variables.ToArray()
                |> Array.map (fun v -> { v with StepSize = v.StepSize * float32 balance })
            Supply = supply.ToArray()
            NodeStepSize = nodeWeight.ToArray() |> Array.map dualStep
            Cells = cells
            WaveRatio = Array.map float32 wave
            LimitStepSize = limitWeight |> Array.map (fun weight -> dualStep (weight / limitEmphasis))
            GateCells = gateCells.ToArray()
            SupplyRows = supplyRows
            CostRows = costRows
        }
