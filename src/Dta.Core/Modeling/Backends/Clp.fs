module internal Dta.Core.Modeling.Backends.Clp

open System
open System.Runtime.InteropServices
open Dta.Core.Modeling

[<DllImport(Native.Clp, EntryPoint = "Clp_newModel")>]
extern nativeint private create()

[<DllImport(Native.Clp, EntryPoint = "Clp_deleteModel")>]
extern void private destroy(nativeint model)

[<DllImport(Native.Clp, EntryPoint = "Clp_loadProblem")>]
extern void private load(
    nativeint model,
    int columns,
    int rows,
    int[] start,
    int[] row,
    float[] value,
    float[] columnLeast,
    float[] columnMost,
    float[] cost,
    float[] rowLeast,
    float[] rowMost
)

[<DllImport(Native.Clp, EntryPoint = "Clp_setLogLevel")>]
extern void private setLogLevel(nativeint model, int level)

[<DllImport(Native.Clp, EntryPoint = "Clp_setOptimizationDirection")>]
extern void private setDirection(nativeint model, float direction)

[<DllImport(Native.Clp, EntryPoint = "Clp_setPerturbation")>]
extern void private setPerturbation(nativeint model, int mode)

[<DllImport(Native.Clp, EntryPoint = "Clp_setMaximumIterations")>]
extern void private setMostIterations(nativeint model, int iterations)

[<DllImport(Native.Clp, EntryPoint = "Clp_copyinStatus")>]
extern void private setBasis(nativeint model, byte[] statuses)

[<DllImport(Native.Clp, EntryPoint = "Clp_dual")>]
extern int private dual(nativeint model, int valuesPass)

[<DllImport(Native.Clp, EntryPoint = "Clp_primal")>]
extern int private primal(nativeint model, int valuesPass)

[<DllImport(Native.Clp, EntryPoint = "Clp_status")>]
extern int private status(nativeint model)

[<DllImport(Native.Clp, EntryPoint = "Clp_numberIterations")>]
extern int private iterations(nativeint model)

[<DllImport(Native.Clp, EntryPoint = "Clp_getColSolution")>]
extern nativeint private values(nativeint model)

[<DllImport(Native.Clp, EntryPoint = "Clp_getRowPrice")>]
extern nativeint private duals(nativeint model)

[<DllImport(Native.Clp, EntryPoint = "Clp_statusArray")>]
extern nativeint private basis(nativeint model)

[<DllImport(Native.Clp, EntryPoint = "ClpSolve_new")>]
extern nativeint private createOptions()

[<DllImport(Native.Clp, EntryPoint = "ClpSolve_delete")>]
extern void private destroyOptions(nativeint options)

[<DllImport(Native.Clp, EntryPoint = "ClpSolve_setPresolveType")>]
extern void private setPresolve(nativeint options, int amount, int extra)

[<DllImport(Native.Clp, EntryPoint = "ClpSolve_setSpecialOption")>]
extern void private setSpecial(nativeint options, int which, int value, int extra)

[<DllImport(Native.Clp, EntryPoint = "Clp_initialSolveWithOptions")>]
extern int private solveWith(nativeint model, nativeint options)

[<Literal>]
let private PerturbFromTheStart = 50

let private toStatus (standing: Standing) : byte =
    match standing with
    | Standing.Basic -> 1uy
    | Standing.AtMost -> 2uy
    | _ -> 3uy

let private toStanding (status: byte) : Standing =
    match status &&& 7uy with
    | 1uy -> Standing.Basic
    | 2uy -> Standing.AtMost
    | _ -> Standing.AtLeast

let private read (source: nativeint) (count: int) : 'Item[] =
    ReadOnlySpan<'Item>(source.ToPointer(), count).ToArray()

/// Lets CLP choose its method and its start. Its presolve stays off, since it leaves a copy that cannot be
/// interrupted, and so does its own handling of Ctrl-C.
let private solveCold (model: nativeint) : int =
    let options, off, ctrlC = createOptions (), 1, 2

    try
        setPresolve (options, off, -1)
        setSpecial (options, ctrlC, off, -1)
        solveWith (model, options)
    finally
        destroyOptions options

let solve (settings: Settings) (start: Standing[] option) (matrix: Matrix) : Answer =
    let model = create ()

    try
        let columnStart, row, value = Matrix.byColumn matrix
        let m = matrix
        setLogLevel (model, 0)

        load (
            model,
            m.Columns,
            m.Rows,
            columnStart,
            row,
            value,
            m.ColumnLeast,
            m.ColumnMost,
            m.Cost,
            m.RowLeast,
            m.RowMost
        )

        setDirection (model, (if matrix.Maximize then -1.0 else 1.0))
        setPerturbation (model, PerturbFromTheStart)
        use _ = settings.Stop.Register(fun () -> setMostIterations (model, 0))

        match start with
        | Some standings ->
            setBasis (model, Array.map toStatus standings)
            (if settings.Primal then primal (model, 0) else dual (model, 0)) |> ignore
        | None -> solveCold model |> ignore

        let found (outcome: Outcome) =
            {
                Outcome = outcome
                Values = read (values model) matrix.Columns
                Duals = read (duals model) matrix.Rows
                Standings = read (basis model) (matrix.Columns + matrix.Rows) |> Array.map toStanding
                Iterations = iterations model
            }

        match status model with
        | 0 -> found Outcome.Optimal
        | 1
        | 2 -> Answer.Without Outcome.NoOptimum
        | 3 -> found Outcome.Stopped
        | _ -> Answer.Without Outcome.Failed
    finally
        destroy model
