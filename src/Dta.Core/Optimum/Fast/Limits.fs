namespace Dta.Core.Fast

open System.Runtime.Intrinsics
open Dta.Core

/// The rows (3-7) to (3-10). Tables of rows hold, for each step, three planes of `Stride` cells: outflow, inflow and
/// storage.
type Limits =
    {
        Steps: int
        /// The number of cells, rounded up to whole vectors.
        Stride: int
        /// One step's three planes of right-hand sides, without restrictions.
        Capacity: float32[]
        /// By cell.
        WaveRatio: float32[]
        /// At step * Stride + cell: 1 on green and 0 on red.
        Green: float32[]
        /// At step * Stride + cell: the inflow row's right-hand side, with restrictions.
        Inflow: float32[]
        /// At step * Stride + cell: 0 while the cell is closed, else 1.
        Open: float32[]
    }

    member this.Size: int = 3 * this.Steps * this.Stride

/// What one block's vehicles do, added up over its lanes, at step * Stride + cell. A sink holds its arrivals.
type CellTotals = { Present: float32[]; Staying: float32[] }

/// The dual half of the solver. All but `Priced` and `Lagrangian` are tables of rows.
type PriceTables =
    {
        Price: float32[]
        /// The sum of the prices since the batch began.
        PriceSum: float32[]
        PreviousUse: float32[]
        /// Each row's part of the step.
        Weight: float32[]
        /// exp(-eta * price) for leaving (0 on red), entering (0 while closed) and staying in a cell.
        Factor: float32[]
        /// By step and vector of cells: whether any of its rows has a price. Most have none, and are skipped.
        Priced: bool[]
        /// By step: price * (use - limit), added up since the batch began.
        Lagrangian: float[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Limits =
    [<Literal>]
    let Unlimited = 1e30f

    let stride (network: Network) : int =
        (network.CellCount + Lanes.Width - 1) / Lanes.Width * Lanes.Width

    let create (scenario: Scenario) : Limits =
        let network = scenario.Network
        let stride = stride network

        let plane (value: int -> float) =
            Array.init stride (fun cell ->
                if cell < network.CellCount then min Unlimited (float32 (value cell)) else Unlimited)

        let byStep (usual: float32[]) (varies: int -> bool) (value: int -> int -> float32) =
            let table = Array.concat (Seq.replicate scenario.Steps usual)

            for cell in Seq.filter varies (seq { 0 .. network.CellCount - 1 }) do
                for step in 0 .. scenario.Steps - 1 do
                    table[step * stride + cell] <- value cell step

            table

        let ones, usualInflow = Array.create stride 1f, plane (BindingLimits.inflow network)
        let hasSignal cell = network.SignalOf[cell] >= 0
        let isRestricted cell = network.Restrictions[cell].Length > 0

        let restricted cell step =
            let limit = CellLimits.inflow network cell step
            if limit < network.MaxFlow[cell] then float32 limit else usualInflow[cell]

        {
            Steps = scenario.Steps
            Stride = stride
            Capacity =
                Array.collect
                    plane
                    [|
                        BindingLimits.outflow network
                        BindingLimits.inflow network
                        CellLimits.storage network
                    |]
            WaveRatio = plane (Array.get network.WaveRatio) |> Array.map (min 1f)
            Green = byStep ones hasSignal (fun cell step -> if Network.isGreen network cell step then 1f else 0f)
            Inflow = byStep usualInflow isRestricted restricted
            Open = byStep ones isRestricted (fun cell step -> if CellLimits.isClosed network cell step then 0f else 1f)
        }

    let noPrices (limits: Limits) (weight: float32) : PriceTables =
        let factor = Array.create limits.Size 1f

        for step in 0 .. limits.Steps - 1 do
            System.Array.Copy(limits.Green, step * limits.Stride, factor, 3 * step * limits.Stride, limits.Stride)
            System.Array.Copy(limits.Open, step * limits.Stride, factor, (3 * step + 1) * limits.Stride, limits.Stride)

        {
            Price = Array.zeroCreate limits.Size
            PriceSum = Array.zeroCreate limits.Size
            PreviousUse = Array.zeroCreate limits.Size
            Weight = Array.create limits.Size weight
            Factor = factor
            Priced = Array.zeroCreate (limits.Steps * limits.Stride / Lanes.Width)
            Lagrangian = Array.zeroCreate limits.Steps
        }

    /// Moves one vector of prices by their extrapolated excess, and returns price * (use - limit) before the move.
    let inline private adjust (tables: PriceTables) (row: int) (used: Lanes) (limit: Lanes) (step: Lanes) =
        let previous = Lanes.load tables.PreviousUse row
        let price = Lanes.load tables.Price row

        let scale =
            Lanes.larger (Lanes.larger limit (Lanes.all 1e-12f)) (Lanes.larger used previous)

        let excess = (used + used - previous - limit) / scale

        let moved =
            Lanes.above (Lanes.all 1e-9f) (price + step * Lanes.load tables.Weight row * excess)

        Lanes.store tables.Price row moved
        Lanes.store tables.PriceSum row (Lanes.load tables.PriceSum row + moved)
        price * (used - limit)

    let inline private discount (eta: Lanes) (price: Lanes) =
        if Vector256.EqualsAll(price, Lanes.Zero) then
            Lanes.One
        else
            Vector256.Exp(-(Lanes.smaller (Lanes.all 80f) (eta * price)))

    /// The price step for one time step, from the use that the last forward sweep found.
    let update
        (limits: Limits)
        (totals: CellTotals[])
        (tables: PriceTables)
        (eta: float32)
        (gain: float32)
        (step: int)
        : unit =
        let stride, capacity, previous = limits.Stride, limits.Capacity, tables.PreviousUse
        let length = Lanes.all (gain / eta)
        let mutable paid = Lanes.Zero
        let mutable cell = 0

        while cell < stride do
            let at = step * stride + cell
            let mutable present = Lanes.Zero
            let mutable staying = Lanes.Zero
            let mutable next = Lanes.Zero

            for block in totals do
                present <- present + Lanes.load block.Present at
                staying <- staying + Lanes.load block.Staying at
                next <- next + Lanes.load block.Present (at + stride)

            let wave = Lanes.load limits.WaveRatio cell
            let outflow = present - staying
            let inflow = next - staying
            let storage = inflow + wave * present
            let out = 3 * step * stride + cell
            let into = out + stride
            let stay = into + stride
            let outLimit = Lanes.load capacity cell
            let inLimit = Lanes.load limits.Inflow at
            let stayLimit = Lanes.load capacity (2 * stride + cell)

            if
                Lanes.get tables.Priced (at >>> 3)
                || Vector256.GreaterThanAny(outflow + outflow - Lanes.load previous out, outLimit)
                || Vector256.GreaterThanAny(inflow + inflow - Lanes.load previous into, inLimit)
                || Vector256.GreaterThanAny(storage + storage - Lanes.load previous stay, stayLimit)
            then
                paid <- paid + adjust tables out outflow outLimit length
                paid <- paid + adjust tables into inflow inLimit length
                paid <- paid + adjust tables stay storage stayLimit length
                let leaving = Lanes.load tables.Price out
                let storing = Lanes.load tables.Price stay
                let entering = Lanes.load tables.Price into + storing
                Lanes.store tables.Factor out (Lanes.load limits.Green at * discount (Lanes.all eta) leaving)
                Lanes.store tables.Factor into (Lanes.load limits.Open at * discount (Lanes.all eta) entering)
                Lanes.store tables.Factor stay (discount (Lanes.all eta) (wave * storing))
                Lanes.set tables.Priced (at >>> 3) (Vector256.GreaterThanAny(leaving + entering, Lanes.Zero))

            Lanes.store previous out outflow
            Lanes.store previous into inflow
            Lanes.store previous stay storage
            cell <- cell + Lanes.Width

        tables.Lagrangian[step] <- tables.Lagrangian[step] + float (Lanes.total paid)

    /// A table of prices as the certificate takes them.
    let toPrices (scenario: Scenario) (limits: Limits) (table: float32[]) : Prices =
        let prices = Certificate.noPrices scenario
        let cells, stride = scenario.Network.CellCount, limits.Stride

        for step in 0 .. limits.Steps - 1 do
            for cell in 0 .. cells - 1 do
                let row = 3 * step * stride + cell
                prices.Outflow[step * cells + cell] <- float (table[row] * limits.Green[step * stride + cell])
                prices.Inflow[step * cells + cell] <- float (table[row + stride] * limits.Open[step * stride + cell])
                prices.Storage[step * cells + cell] <- float table[row + 2 * stride]

        prices
