// A region's sub-problem is a flow through space and time under the three cell limits, with a linear or separable
// quadratic cost. Every array is a table with a row per variable, node or limit and a column per step. With time
// innermost each operation runs on whole vectors, however few destinations use a cell.
namespace Dta.Core.Regions

open Dta.Core

/// A row of variables. The fields are offsets of rows; row 0 of the node and limit tables stands for "none".
[<Struct>]
type FlowVariable =
    {
        Tail: int
        /// One less if the flow reaches its head in the same step.
        Head: int
        /// The row of the limit table in which it counts as staying in, or leaving, a cell.
        Leaves: int
        Enters: int
        Gate: int
        Cost: int
        /// The objective has Stiffness / 2 times the variable's square.
        Stiffness: float32
        StepSize: float32
    }

/// What stays the same from one solve to the next.
type FlowProgram =
    {
        Steps: int
        /// The length of a row: more than Steps, and whole vectors.
        Stride: int
        Variables: FlowVariable[]
        /// By node: the offset of its row of supplies.
        Supply: int[]
        NodeStepSize: float32[]
        /// The cells with limits. Cell k has rows 3k + 1 to 3k + 3: storage, outflow and inflow.
        Cells: int[]
        WaveRatio: float32[]
        LimitStepSize: float32[]
        /// Row 0 of the gates is open in every step; row k + 1 when this cell k has green.
        GateCells: int[]
        SupplyRows: int
        CostRows: int
    }

/// The figures of one solve, as tables.
type FlowData = { Gates: float32[]; Limits: float32[]; Supplies: float32[]; Costs: float32[] }

/// A primal and dual point. A potential is the cost still to come; column Steps holds the fixed final cost.
type FlowPoint = { Flows: float32[]; Potentials: float32[]; Prices: float32[] }

type FlowCost =
    | Free
    | OnePerVehicle
    /// A row of the cost table, and a stiffness.
    | Own of stiffness: float

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module FlowProgram =
    /// Stands for no limit; infinity would turn sums into NaN.
    [<Literal>]
    let Unlimited = 1e20f

    /// A solve ends once flows are this part of the usual flow from their answer: far less than changes a share.
    [<Literal>]
    let Accuracy = 1e-3

    let toLimit (vehicles: float) : float32 = min Unlimited (float32 vehicles)

    let stride (steps: int) : int = (steps + 8) / 8 * 8

    /// The spare vector lets the last row be read one step ahead.
    let tableLength (program: FlowProgram) (rows: int) : int =
        Checked.(+) (Checked.(*) rows program.Stride) 8

    let table (program: FlowProgram) (rows: int) : float32[] =
        Array.zeroCreate (tableLength program rows)

    let storageRow (program: FlowProgram) (index: int) : int = (3 * index + 1) * program.Stride
    let outflowRow (program: FlowProgram) (index: int) : int = (3 * index + 2) * program.Stride
    let inflowRow (program: FlowProgram) (index: int) : int = (3 * index + 3) * program.Stride

    let origin (program: FlowProgram) : FlowPoint =
        {
            Flows = table program program.Variables.Length
            Potentials = table program program.Supply.Length
            Prices = table program program.LimitStepSize.Length
        }

    let fits (program: FlowProgram) (point: FlowPoint) : bool =
        point.Flows.Length = tableLength program program.Variables.Length
        && point.Potentials.Length = tableLength program program.Supply.Length
        && point.Prices.Length = tableLength program program.LimitStepSize.Length

    /// A cost table with nothing in the variables' own rows.
    let plainCosts (program: FlowProgram) : float32[] =
        let costs = table program program.CostRows
        System.Array.Fill(costs, 1f, program.Stride, program.Stride)
        costs

    /// The network's signals and limits from step `first`, with moves in the first `moving` steps, and no supply.
    let plainData (network: Network) (program: FlowProgram) (first: int) (moving: int) : FlowData =
        let gates = table program (program.GateCells.Length + 1)
        let limits = table program program.LimitStepSize.Length
        System.Array.Fill(gates, 1f, 0, program.Steps)

        for index in 0 .. program.GateCells.Length - 1 do
            for step in 0 .. moving - 1 do
                if Network.isGreen network program.GateCells[index] (first + step) then
                    gates[(index + 1) * program.Stride + step] <- 1f

        for index in 0 .. program.Cells.Length - 1 do
            let cell = program.Cells[index]

            let fill row (limit: float) =
                System.Array.Fill(limits, toLimit limit, row, program.Stride)

            fill (storageRow program index) (CellLimits.storage network cell)
            // Red lights are in the gates.
            fill (outflowRow program index) (CellLimits.outflowOnGreen network cell)

            for step in 0 .. program.Stride - 1 do
                limits[inflowRow program index + step] <- toLimit (CellLimits.inflow network cell (first + step))

        {
            Gates = gates
            Limits = limits
            Supplies = table program program.SupplyRows
            Costs = plainCosts program
        }
