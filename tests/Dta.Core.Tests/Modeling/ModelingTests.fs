module Dta.Core.Tests.ModelingTests

open System
open System.Threading
open Dta.Core.Modeling
open Xunit

let backendOf name =
    Map
        [
            "clp", Backend.Clp
            "glop", Backend.Glop
            "highs", Backend.Highs
            "pdlp", Backend.Pdlp
        ]
    |> Map.find name

let near (expected: float list) (actual: float[]) =
    Assert.Equal(expected.Length, actual.Length)
    Seq.iter2 (fun (a: float) (b: float) -> Assert.Equal(a, b, 1e-3)) expected actual

// a + 2b = 14 and 3a + b = 12 meet at (2, 6). The duals solve p + 3q = 1 and 2p + q = 1.
let twoLines () =
    let x = Decisions.nonNegative "x" [ "a"; "b" ]

    let limits =
        Constraints.forAll "limit" [ 1; 2 ] (function
            | 1 -> x["a"] + x["b"] + x["b"] <== 14.0
            | _ -> 13.0 - x["b"] >== 3.0 * x["a"] + 1.0)

    x, limits, Model.maximize (x["a"] + x["b"] + 5.0) |> Model.over x |> Model.subjectTo limits

[<Theory; InlineData "clp"; InlineData "glop"; InlineData "highs"; InlineData "pdlp">]
let ``every back end gives the corner and its duals`` name =
    let x, limits, model = twoLines ()
    let solution = Solver.solve (Settings.using (backendOf name)) model
    Assert.Equal(Outcome.Optimal, solution.Outcome)
    near [ 13.0 ] [| solution.Objective |]
    near [ 2.0; 6.0 ] (solution.Values x)
    near [ 0.4; -0.2 ] (solution.Duals limits)

[<Theory; InlineData "clp"; InlineData "glop"; InlineData "highs"; InlineData "pdlp">]
let ``contradicting constraints have no optimum and no values`` name =
    let x, _, model = twoLines ()

    let impossible =
        model |> Model.subjectTo (Constraints.single "large" (x["a"] + x["b"] >== 9.0))

    let solution = Solver.solve (Settings.using (backendOf name)) impossible
    Assert.Equal((Outcome.NoOptimum, false), (solution.Outcome, solution.HasValues))

    Assert.Throws<InvalidOperationException>(fun () -> solution.Values x |> ignore)
    |> ignore

[<Theory; InlineData "clp"; InlineData "highs">]
let ``a warm solve after added columns and rows needs few pivots`` name =
    let model columns rows =
        let x = Decisions.nonNegative "x" [ 0 .. columns - 1 ]

        let weight row column =
            float (1 + Random(1000 * row + column).Next 50)

        let limit row =
            Linear.sumBy (fun column -> weight row column * x[column]) x.Keys <== 100.0

        Model.maximize (Linear.sumBy x.At x.Keys)
        |> Model.over x
        |> Model.subjectTo (Constraints.forAll "limit" [ 1..rows ] limit)

    let settings = Settings.using (backendOf name)
    let first = Solver.solve settings (model 80 60)
    let warm = { settings with Start = first.Basis }

    let again, cold =
        Solver.solve warm (model 82 61), Solver.solve settings (model 82 61)

    Assert.Equal(0, (Solver.solve warm (model 80 60)).Iterations)
    Assert.Equal(cold.Objective, again.Objective, 1e-7)
    Assert.True(again.Iterations < cold.Iterations, $"{again.Iterations} pivots against {cold.Iterations}")

[<Fact>]
let ``whole items beat the greedy choice`` () =
    let take = Decisions.binary "take" [ 0..2 ]

    let total (figures: float list) =
        Linear.sumBy (fun item -> figures[item] * take[item]) take.Keys

    let model =
        Model.maximize (total [ 7.0; 4.0; 4.0 ])
        |> Model.over take
        |> Model.subjectTo (Constraints.single "weight" (total [ 3.0; 2.0; 2.0 ] <== 4.0))

    near [ 0.0; 1.0; 1.0 ] ((Solver.solve (Settings.using Backend.Highs) model).Values take)

    Assert.Throws<ArgumentException>(fun () -> Solver.solve (Settings.using Backend.Clp) model |> ignore)
    |> ignore

[<Fact>]
let ``a stopped solve says so`` () =
    let _, _, model = twoLines ()

    let solution =
        Solver.solve { Settings.using Backend.Clp with Stop = CancellationToken true } model

    Assert.Equal((Outcome.Stopped, false), (solution.Outcome, solution.HasValues))

// The clock starts when the last row is read, so that the stop meets the solver and not the set-up.
[<Theory; InlineData "clp"; InlineData "glop"; InlineData "highs"; InlineData "pdlp">]
let ``a running solver can be interrupted`` name =
    use source = new CancellationTokenSource()
    let program = Dta.Core.Lp.Formulation.create (Cases.builtIn "nguyen-dupuis")

    let last =
        Constraints.forAll "last" [ 0 ] (fun _ ->
            source.CancelAfter 1000
            program.Flow.At 0 >== 0.0)

    let settings =
        { Settings.using (backendOf name) with Stop = source.Token; Tolerance = 1e-12 }

    Assert.Equal(Outcome.Stopped, (program.Model |> Model.subjectTo last |> Solver.solve settings).Outcome)

[<Fact>]
let ``a long sum does not overflow the stack`` () =
    let x = Decisions.continuous "x" (fun _ -> 1.0, 2.0) [ 0..99_999 ]
    let model = Model.minimize (Seq.sumBy x.At x.Keys) |> Model.over x
    Assert.Equal(100_000.0, (Solver.solve (Settings.using Backend.Clp) model).Objective)

[<Fact>]
let ``decisions that the model lacks are named`` () =
    let x = Decisions.nonNegative "forgotten" [ 1 ]

    let solve () =
        Model.minimize x[1] |> Solver.solve (Settings.using Backend.Clp) |> ignore

    Assert.Contains("forgotten", Assert.Throws<ArgumentException>(solve).Message)

[<Fact>]
let ``the MPS reader of OR-Tools reads back the same program`` () =
    let count = Decisions.integer "count" (fun _ -> 0.0, infinity) [ "a b"; "a_b" ]
    let shift = Decisions.continuous "shift" (fun _ -> -infinity, -1.0) [ 0 ]

    let band =
        Constraints.single "band" { Body = 2.0 * count["a b"] + 3.0 * count["a_b"]; Least = 2.0; Most = 7.0 }

    // Three of the first is worth 9, and two of the first with one of the second 10.
    let model =
        Model.maximize (3.0 * count["a b"] + 4.0 * count["a_b"] + shift[0] + 0.5)
        |> Model.over count
        |> Model.over shift
        |> Model.subjectTo band

    let copy = Google.OrTools.ModelBuilder.Model()
    Assert.True(copy.ImportFromMpsString(String.Join('\n', Mps.lines model)))
    let solver = Google.OrTools.ModelBuilder.Solver "scip"
    solver.Solve copy |> ignore
    Assert.Equal(9.5, solver.ObjectiveValue, 1e-9)
