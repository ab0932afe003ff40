module internal Dta.Core.Modeling.Backends.Highs

open System
open System.Runtime.InteropServices
open Dta.Core.Modeling

/// The first field of `reply` asks the solver to stop.
[<UnmanagedFunctionPointer(CallingConvention.Cdecl)>]
type private Callback =
    delegate of kind: int * text: nativeint * data: nativeint * reply: nativeint * own: nativeint -> unit

[<DllImport(Native.Highs, EntryPoint = "Highs_create")>]
extern nativeint private create()

[<DllImport(Native.Highs, EntryPoint = "Highs_destroy")>]
extern void private destroy(nativeint model)

[<DllImport(Native.Highs, EntryPoint = "Highs_passMip")>]
extern int private load(
    nativeint model,
    int columns,
    int rows,
    int entries,
    int layout,
    int sense,
    float offset,
    float[] cost,
    float[] columnLeast,
    float[] columnMost,
    float[] rowLeast,
    float[] rowMost,
    int[] start,
    int[] column,
    float[] value,
    int[] integrality
)

[<DllImport(Native.Highs, EntryPoint = "Highs_setStringOptionValue")>]
extern int private setOption(nativeint model, string name, string value)

[<DllImport(Native.Highs, EntryPoint = "Highs_setCallback")>]
extern int private setCallback(nativeint model, Callback callback, nativeint own)

[<DllImport(Native.Highs, EntryPoint = "Highs_startCallback")>]
extern int private startCallback(nativeint model, int kind)

[<DllImport(Native.Highs, EntryPoint = "Highs_setBasis")>]
extern int private setBasis(nativeint model, int[] columns, int[] rows)

[<DllImport(Native.Highs, EntryPoint = "Highs_run")>]
extern int private run(nativeint model)

[<DllImport(Native.Highs, EntryPoint = "Highs_getModelStatus")>]
extern int private status(nativeint model)

[<DllImport(Native.Highs, EntryPoint = "Highs_getIntInfoValue")>]
extern int private getInfo(nativeint model, string name, int& value)

[<DllImport(Native.Highs, EntryPoint = "Highs_getSolution")>]
extern int private getSolution(
    nativeint model,
    [<Out>] float[] values,
    nativeint costs,
    nativeint uses,
    [<Out>] float[] duals
)

[<DllImport(Native.Highs, EntryPoint = "Highs_getBasis")>]
extern int private getBasis(nativeint model, [<Out>] int[] columns, [<Out>] int[] rows)

[<Literal>]
let private RowByRow = 2

/// The callbacks of the simplex method, the interior point method and the integer search.
let private interrupts = [ 1; 2; 6 ]

let private info (model: nativeint) (name: string) : int =
    let mutable value = 0
    getInfo (model, name, &value) |> ignore
    value

let private options (settings: Settings) (isWarm: bool) : (string * string) list =
    [
        "output_flag", "false"
        "threads", "1"
        "mip_rel_gap", string settings.Tolerance
        "mip_max_nodes", string (defaultArg settings.MostNodes Int32.MaxValue)
        if settings.Primal then
            "simplex_strategy", "4"
        if isWarm then
            // Devex pricing: exact steepest-edge weights for a given basis cost more than a short re-solve.
            "simplex_dual_edge_weight_strategy", "1"
    ]

let private found (model: nativeint) (matrix: Matrix) (outcome: Outcome) : Answer =
    let values, duals = Array.zeroCreate matrix.Columns, Array.zeroCreate matrix.Rows
    let columns, rows = Array.zeroCreate matrix.Columns, Array.zeroCreate matrix.Rows
    let hasBasis = not matrix.HasIntegers && info model "basis_validity" = 1
    // A solution's status is 0 for none, 1 for infeasible and 2 for feasible.
    let hasValues =
        info model "primal_solution_status" >= (if matrix.HasIntegers then 2 else 1)

    getSolution (model, values, 0n, 0n, duals) |> ignore

    if hasBasis then
        getBasis (model, columns, rows) |> ignore

    let toStanding (status: int) =
        if status > 2 then Standing.AtLeast else LanguagePrimitives.EnumOfValue(byte status)

    {
        Outcome = outcome
        Values = if hasValues then values else [||]
        Duals = if info model "dual_solution_status" > 0 then duals else [||]
        Standings = if hasBasis then Array.append columns rows |> Array.map toStanding else [||]
        Iterations = max 0 (info model "simplex_iteration_count")
    }

let solve (settings: Settings) (start: Standing[] option) (matrix: Matrix) : Answer =
    if not (Native.isAvailable Native.Highs) then
        raise (Native.missing "HiGHS")

    let model = create ()

    let callback =
        Callback(fun _ _ _ reply _ ->
            if settings.Stop.IsCancellationRequested then
                Marshal.WriteInt32(reply, 1))

    try
        for name, value in options settings start.IsSome do
            setOption (model, name, value) |> ignore

        let m, sense = matrix, (if matrix.Maximize then -1 else 1)
        let integrality = if m.HasIntegers then m.Integrality else null

        let loaded =
            load (
                model,
                m.Columns,
                m.Rows,
                m.Value.Length,
                RowByRow,
                sense,
                m.Offset,
                m.Cost,
                m.ColumnLeast,
                m.ColumnMost,
                m.RowLeast,
                m.RowMost,
                m.RowStart,
                m.Column,
                m.Value,
                integrality
            )

        for standings in Option.toList start do
            let columns, rows = standings |> Array.map int |> Array.splitAt m.Columns
            setBasis (model, columns, rows) |> ignore

        if settings.Stop.CanBeCanceled then
            setCallback (model, callback, 0n) |> ignore
            interrupts |> List.iter (fun kind -> startCallback (model, kind) |> ignore)

        if loaded < 0 || run model < 0 then
            Answer.Without Outcome.Failed
        else
            match status model with
            | 7 -> found model matrix Outcome.Optimal
            | 8
            | 9
            | 10 -> Answer.Without Outcome.NoOptimum
            | 16
            | 17 -> found model matrix Outcome.Stopped
            | _ -> Answer.Without Outcome.Failed
    finally
        destroy model
        GC.KeepAlive callback
