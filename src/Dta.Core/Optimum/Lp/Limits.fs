namespace Dta.Core.Lp

open Dta.Core

type LimitKind =
    | Outflow = 0
    | Inflow = 1
    | Storage = 2

/// The limits that all destinations share, (3-7) to (3-10). One number names a kind, a step and a cell.
[<RequireQualifiedAccess>]
module Limit =
    /// A flow or a dual value below this is a solver's rounding.
    [<Literal>]
    let SolverNoise = 1e-9

    let inline number (network: Network) (kind: LimitKind) (step: int) (cell: int) : int =
        (step * network.CellCount + cell) * 3 + int kind

    let count (scenario: Scenario) : int =
        3 * scenario.Steps * scenario.Network.CellCount

    let kind (limit: int) : LimitKind = enum (limit % 3)
    let cell (network: Network) (limit: int) : int = limit / 3 % network.CellCount
    let step (network: Network) (limit: int) : int = limit / 3 / network.CellCount

    /// The right-hand side.
    let capacity (network: Network) (limit: int) : float =
        let cell, step = cell network limit, step network limit

        match kind limit with
        | LimitKind.Outflow -> CellLimits.outflow network cell step
        | LimitKind.Inflow -> CellLimits.inflow network cell step
        | _ -> CellLimits.storage network cell

    /// False where a limit is infinite, or follows from the outflow limits of the cells before it. No program or
    /// column has a move on red or into a closed cell, so those need no row either.
    let canBind (network: Network) (limit: int) : bool =
        let cell, step, capacity =
            cell network limit, step network limit, capacity network limit

        let mostSent (connector: int) =
            CellLimits.outflow network network.From[connector] step

        capacity < infinity
        && match kind limit with
           | LimitKind.Outflow -> Network.isGreen network cell step
           | LimitKind.Inflow ->
               Array.sumBy mostSent network.Entering[cell] > capacity
               && not (CellLimits.isClosed network cell step)
           | _ -> true

    let setPrice (prices: Prices) (limit: int) (price: float) : unit =
        match kind limit with
        | LimitKind.Outflow -> prices.Outflow[limit / 3] <- price
        | LimitKind.Inflow -> prices.Inflow[limit / 3] <- price
        | _ -> prices.Storage[limit / 3] <- price

    /// The price that a row's dual value stands for, without the solver's rounding noise.
    let priceOfDual (dual: float) : float =
        if dual < -SolverNoise then -dual else 0.0

    let toPrices (scenario: Scenario) (limits: int[]) (values: float[]) : Prices =
        let prices = Certificate.noPrices scenario
        Array.iter2 (setPrice prices) limits values
        prices
