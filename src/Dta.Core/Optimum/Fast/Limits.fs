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

/// What one block's vehicles do, added up over its destinations, at step * Stride + cell. A sink holds its arrivals.
type CellTotals = { Present: float32[]; Staying: float32[] }

/// The dual half of the solver. All but `Watched` and `Lagrangian` are tables of rows.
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
        /// By step and vector of cells, a bit for each plane in which a row has a price or is near its limit. Most
        /// have none, and are skipped.
        Watched: byte[]
        /// By step: price * (use - limit), added up since the batch began.
        Lagrangian: float[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Limits =
    [<Literal>]
    let Unlimited = 1e30f

    /// Stands in for a limit of zero as a divisor.
    [<Literal>]
    let LeastLimit = 1e-12f

    /// A price of fewer steps than this is none.
    [<Literal>]
    let private LeastPrice = 1e-9f

    /// A row without a price is watched from this part of its limit on, so that its last use is known when it counts.
    [<Literal>]
    let private Near = 0.8f

    let stride (network: Network) : int =
        (network.CellCount + Octet.Width - 1) / Octet.Width * Octet.Width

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
            Watched = Array.zeroCreate (limits.Steps * limits.Stride / Octet.Width)
            Lagrangian = Array.zeroCreate limits.Steps
        }

    let inline private isNear (used: Octet) (limit: Octet) =
        Vector256.GreaterThanAny(used, Octet.all Near * limit)

    /// Moves one vector of prices by their extrapolated excess, and returns price * (use - limit) before the move.
    let inline private adjust
        (tables: PriceTables)
        (row: int)
        (rows: int)
        (wasWatched: bool)
        (used: Octet)
        (limit: Octet)
        (step: Octet)
        =
        let previous =
            if wasWatched then Octet.load tables.PreviousUse row else Octet.smaller used limit

        let price = Octet.load tables.Price row

        let scale =
            Octet.larger (Octet.larger limit (Octet.all LeastLimit)) (Octet.larger used previous)

        let excess = (used + used - previous - limit) / scale

        let moved =
            Octet.above (Octet.all LeastPrice) (price + step * Octet.load tables.Weight row * excess)

        Octet.store tables.Price row moved
        Octet.store tables.PriceSum row (Octet.load tables.PriceSum row + moved)
        Octet.store tables.PreviousUse row used
        // The same cells are likely to be due in the next step, which no prefetcher of the processor foresees.
        Octet.prefetchAt tables.Price (row + rows)
        Octet.prefetchAt tables.PriceSum (row + rows)
        Octet.prefetchAt tables.PreviousUse (row + rows)
        Octet.prefetchAt tables.Weight (row + rows)
        Octet.prefetchAt tables.Factor (row + rows)
        struct (moved, price * (used - limit))

    let inline private discount (eta: float32) (price: Octet) =
        Octet.decay (Octet.smaller (Octet.all 80f) (Octet.all eta * price))

    /// The price step for one time step, from the use that the last forward sweep found.
    let update
        (limits: Limits)
        (totals: CellTotals[])
        (tables: PriceTables)
        (eta: float32)
        (gain: float32)
        (step: int)
        : unit =
        let stride, capacity = limits.Stride, limits.Capacity
        let length = Octet.all (gain / eta)
        let mutable paid = Octet.Zero
        let mutable cell = 0

        while cell < stride do
            let at = step * stride + cell
            let mutable present = Octet.Zero
            let mutable staying = Octet.Zero
            let mutable next = Octet.Zero

            for block in totals do
                present <- present + Octet.load block.Present at
                staying <- staying + Octet.load block.Staying at
                next <- next + Octet.load block.Present (at + stride)

            let wave = Octet.load limits.WaveRatio cell
            let outflow = present - staying
            let inflow = next - staying
            let storage = inflow + wave * present
            let out = 3 * step * stride + cell
            let into = out + stride
            let stay = into + stride
            let outLimit = Octet.load capacity cell
            let inLimit = Octet.load limits.Inflow at
            let stayLimit = Octet.load capacity (2 * stride + cell)
            let watched = Octet.get tables.Watched (at >>> 3)
            let inline bit (plane: byte) (condition: bool) = if condition then plane else 0uy

            let inline hasPrice (price: Octet) =
                Vector256.GreaterThanAny(price, Octet.Zero)

            let near =
                bit 1uy (isNear outflow outLimit)
                ||| bit 2uy (isNear inflow inLimit)
                ||| bit 4uy (isNear storage stayLimit)

            let due = watched ||| near

            if due <> 0uy then
                let mutable toWatch = near
                let mutable entering = Octet.Zero

                if due &&& 1uy <> 0uy then
                    let struct (price, cost) =
                        adjust tables out capacity.Length (watched &&& 1uy <> 0uy) outflow outLimit length

                    paid <- paid + cost
                    toWatch <- toWatch ||| bit 1uy (hasPrice price)
                    Octet.store tables.Factor out (Octet.load limits.Green at * discount eta price)

                if due &&& 2uy <> 0uy then
                    let struct (price, cost) =
                        adjust tables into capacity.Length (watched &&& 2uy <> 0uy) inflow inLimit length

                    paid <- paid + cost
                    toWatch <- toWatch ||| bit 2uy (hasPrice price)
                    entering <- price

                if due &&& 4uy <> 0uy then
                    let struct (price, cost) =
                        adjust tables stay capacity.Length (watched &&& 4uy <> 0uy) storage stayLimit length

                    paid <- paid + cost
                    toWatch <- toWatch ||| bit 4uy (hasPrice price)
                    entering <- entering + price
                    Octet.store tables.Factor stay (discount eta (wave * price))

                if due > 1uy then
                    Octet.store tables.Factor into (Octet.load limits.Open at * discount eta entering)

                Octet.set tables.Watched (at >>> 3) toWatch

            cell <- cell + Octet.Width

        tables.Lagrangian[step] <- tables.Lagrangian[step] + float (Octet.total paid)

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
