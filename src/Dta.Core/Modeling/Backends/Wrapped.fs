/// The back ends that go through the .NET wrappers of OR-Tools.
module internal Dta.Core.Modeling.Backends.Wrapped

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

let private solveWith (name: string) (parameters: string) (settings: Settings) (matrix: Matrix) : Answer =
    use model = build matrix
    use solver = new ModelBuilder.ModelSolverHelper(name)
    solver.SetSolverSpecificParameters parameters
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

let glop (settings: Settings) (matrix: Matrix) : Answer = solveWith "glop" "" settings matrix

let pdlp (settings: Settings) (matrix: Matrix) : Answer =
    let accuracy =
        $"eps_optimal_relative:{settings.Tolerance} eps_optimal_absolute:{settings.Tolerance}"

    solveWith "pdlp" ("termination_criteria{simple_optimality_criteria{" + accuracy + "}}") settings matrix
