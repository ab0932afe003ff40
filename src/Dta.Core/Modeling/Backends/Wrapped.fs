/// The back ends that go through the .NET wrappers of OR-Tools.
module internal Dta.Core.Modeling.Backends.Wrapped

open System.Threading
open Dta.Core.Modeling
open Google.OrTools

let private build (matrix: Matrix) : ModelBuilder.ModelBuilderHelper =
    let model = new ModelBuilder.ModelBuilderHelper()
    model.SetMaximize matrix.Maximize
    model.SetObjectiveOffset matrix.Offset

    for _ in 1 .. matrix.Columns do
        let j = model.AddVar()
        model.SetVarLowerBound(j, matrix.ColumnLeast[j])
        model.SetVarUpperBound(j, matrix.ColumnMost[j])
        model.SetVarObjectiveCoefficient(j, matrix.Cost[j])

    for _ in 1 .. matrix.Rows do
        let row = model.AddLinearConstraint()
        model.SetConstraintLowerBound(row, matrix.RowLeast[row])
        model.SetConstraintUpperBound(row, matrix.RowMost[row])

        for entry in matrix.RowStart[row] .. matrix.RowStart[row + 1] - 1 do
            model.AddConstraintTerm(row, matrix.Column[entry], matrix.Value[entry])

    model

let glop (settings: Settings) (matrix: Matrix) : Answer =
    use model = build matrix
    use solver = new ModelBuilder.ModelSolverHelper("glop")
    use _ = settings.Stop.Register(fun () -> solver.InterruptSolve() |> ignore)
    solver.Solve model

    let found (outcome: Outcome) =
        { Answer.Without outcome with
            Values = Array.init matrix.Columns solver.VariableValue
            Duals = Array.init matrix.Rows solver.DualValue
        }

    match solver.Status() with
    | ModelBuilder.SolveStatus.OPTIMAL -> found Outcome.Optimal
    | _ when settings.Stop.IsCancellationRequested -> found Outcome.Stopped
    | ModelBuilder.SolveStatus.INFEASIBLE
    | ModelBuilder.SolveStatus.UNBOUNDED -> Answer.Without Outcome.NoOptimum
    | _ -> Answer.Without Outcome.Failed

/// PDLP forgets an interruption that comes before it has started, so the request is repeated until it ends.
let private solveUntil (stop: CancellationToken) (solver: LinearSolver.Solver) : LinearSolver.Solver.ResultStatus =
    let running = ref true

    let interrupt (_: obj) =
        lock running (fun () ->
            if running.Value && stop.IsCancellationRequested then
                solver.InterruptSolve() |> ignore)

    use _ = new Timer(TimerCallback interrupt, null, 50, 50)

    try
        solver.Solve()
    finally
        lock running (fun () -> running.Value <- false)

/// Only the older wrapper can interrupt PDLP, and it then keeps the last iterate to itself.
let pdlp (settings: Settings) (matrix: Matrix) : Answer =
    use solver = LinearSolver.Solver.CreateSolver "PDLP"
    let objective = solver.Objective()
    objective.SetOptimizationDirection matrix.Maximize
    objective.SetOffset matrix.Offset

    let column (j: int) =
        settings.Stop.ThrowIfCancellationRequested()
        let variable = solver.MakeNumVar(matrix.ColumnLeast[j], matrix.ColumnMost[j], "")
        objective.SetCoefficient(variable, matrix.Cost[j])
        variable

    let columns = Array.init matrix.Columns column

    let row (r: int) =
        settings.Stop.ThrowIfCancellationRequested()
        let made = solver.MakeConstraint(matrix.RowLeast[r], matrix.RowMost[r])

        for entry in matrix.RowStart[r] .. matrix.RowStart[r + 1] - 1 do
            made.SetCoefficient(columns[matrix.Column[entry]], matrix.Value[entry])

        made

    let rows = Array.init matrix.Rows row

    let accuracy =
        $"eps_optimal_relative:{settings.Tolerance} eps_optimal_absolute:{settings.Tolerance}"

    solver.SetSolverSpecificParametersAsString("termination_criteria{simple_optimality_criteria{" + accuracy + "}}")
    |> ignore

    match solveUntil settings.Stop solver with
    | LinearSolver.Solver.ResultStatus.OPTIMAL ->
        { Answer.Without Outcome.Optimal with
            Values = columns |> Array.map _.SolutionValue()
            Duals = rows |> Array.map _.DualValue()
            Iterations = int (solver.Iterations())
        }
    | _ when settings.Stop.IsCancellationRequested -> Answer.Without Outcome.Stopped
    | LinearSolver.Solver.ResultStatus.INFEASIBLE
    | LinearSolver.Solver.ResultStatus.UNBOUNDED -> Answer.Without Outcome.NoOptimum
    | _ -> Answer.Without Outcome.Failed
