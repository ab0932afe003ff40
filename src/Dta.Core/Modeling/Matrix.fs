namespace Dta.Core.Modeling

open System
open System.Threading

/// A model as the flat arrays that solvers read. Families lie end to end, in the order of the model.
[<NoEquality; NoComparison>]
type internal Matrix =
    {
        Maximize: bool
        Offset: float
        Cost: float[]
        ColumnLeast: float[]
        ColumnMost: float[]
        /// 1 for an integer column, else 0.
        Integrality: int[]
        RowLeast: float[]
        RowMost: float[]
        /// Row r has the entries RowStart[r] .. RowStart[r + 1] - 1 of Column and Value.
        RowStart: int[]
        Column: int[]
        Value: float[]
    }

    member this.Columns: int = this.Cost.Length
    member this.Rows: int = this.RowLeast.Length
    member this.HasIntegers: bool = Array.contains 1 this.Integrality

[<RequireQualifiedAccess>]
module internal Matrix =
    /// Finds the first column of a family. Models have a handful of families, so a scan beats a dictionary.
    let private firstColumns (model: Model) : Func<DecisionFamily, int> =
        let families = List.toArray model.Decisions
        let starts = families |> Array.scan (fun start family -> start + family.Count) 0

        Func<_, _>(fun family ->
            let mutable i = 0

            while i < families.Length && not (obj.ReferenceEquals(families[i], family)) do
                i <- i + 1

            if i = families.Length then
                invalidArg (nameof model) $"The decisions '{family.Name}' are used, but not added by Model.over."

            starts[i])

    let private finite (family: DecisionFamily) (coefficient: float) : float =
        if not (Double.IsFinite coefficient) then
            invalidArg (nameof coefficient) $"A decision of '{family.Name}' has the coefficient {coefficient}."

        coefficient

    /// Raises OperationCanceledException when stopped.
    let ofModel (stop: CancellationToken) (model: Model) : Matrix =
        let first = firstColumns model
        let columns = model.Decisions |> List.sumBy _.Count
        let rows = model.Constraints |> List.sumBy _.Count

        let cost, least, most =
            Array.zeroCreate columns, Array.zeroCreate columns, Array.zeroCreate columns

        let integrality = Array.zeroCreate columns

        for family in model.Decisions do
            let start = first.Invoke family

            for position in 0 .. family.Count - 1 do
                let struct (low, high) = family.Bounds position
                least[start + position] <- low
                most[start + position] <- high
                integrality[start + position] <- if family.IsInteger then 1 else 0

        let addCost =
            Action<_, _, _>(fun coefficient family position ->
                let j = first.Invoke family + position
                cost[j] <- cost[j] + finite family coefficient)

        let offset = Linear.walk addCost model.Objective

        let rowLeast, rowMost, rowStart =
            Array.zeroCreate rows, Array.zeroCreate rows, Array.zeroCreate (rows + 1)

        let column, value = ResizeArray<int>(), ResizeArray<float>()
        // Where each column last stood in `column`, so that a decision named twice in a row gets one entry.
        let lastEntry = Array.create columns -1
        let row = ref 0

        let addEntry =
            Action<_, _, _>(fun coefficient family position ->
                let j = first.Invoke family + position

                if lastEntry[j] >= rowStart[row.Value] then
                    value[lastEntry[j]] <- value[lastEntry[j]] + finite family coefficient
                elif coefficient <> 0.0 then
                    lastEntry[j] <- column.Count
                    column.Add j
                    value.Add(finite family coefficient))

        for family in model.Constraints do
            for position in 0 .. family.Count - 1 do
                stop.ThrowIfCancellationRequested()
                let rule = family.At position
                let constant = Linear.walk addEntry rule.Body
                rowLeast[row.Value] <- rule.Least - constant
                rowMost[row.Value] <- rule.Most - constant
                row.Value <- row.Value + 1
                rowStart[row.Value] <- column.Count

        {
            Maximize = model.Maximize
            Offset = offset
            Cost = cost
            ColumnLeast = least
            ColumnMost = most
            Integrality = integrality
            RowLeast = rowLeast
            RowMost = rowMost
            RowStart = rowStart
            Column = column.ToArray()
            Value = value.ToArray()
        }

    /// The entries column by column: where each column starts, and the row and value of each entry.
    let byColumn (matrix: Matrix) : int[] * int[] * float[] =
        let start = Array.zeroCreate (matrix.Columns + 1)

        for j in matrix.Column do
            start[j + 1] <- start[j + 1] + 1

        for j in 1 .. matrix.Columns do
            start[j] <- start[j] + start[j - 1]

        let next = Array.copy start

        let rows, values =
            Array.zeroCreate matrix.Value.Length, Array.zeroCreate matrix.Value.Length

        for row in 0 .. matrix.Rows - 1 do
            for entry in matrix.RowStart[row] .. matrix.RowStart[row + 1] - 1 do
                let j = matrix.Column[entry]
                rows[next[j]] <- row
                values[next[j]] <- matrix.Value[entry]
                next[j] <- next[j] + 1

        start, rows, values
