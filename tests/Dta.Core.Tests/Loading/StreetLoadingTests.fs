module Dta.Core.Tests.StreetLoadingTests

open Dta
open Dta.Core
open Xunit

let private builder () =
    ScenarioBuilder("street", 6.0, 20).Merges MergeRule.Capacity

let private firstOutflows (scenario: Scenario) (cells: int) =
    (Loading.quickest scenario).Outflow[0] |> Array.take cells

[<Fact>]
let ``a source without a limit merges as a road as wide as the one it enters`` () =
    let merge =
        builder()
            .Source("in")
            .Road("side", 2.0, 8.0)
            .Road("main", 6.0, 24.0)
            .Sink("out")
            .Connect("in", "main", "out")
            .Connect("side", "main")
            .Initial("in", "out", 9.0)
            .Initial("side", "out", 8.0)

    Assert.Equal<float[]>([| 4.5; 1.5 |], firstOutflows (Cases.build merge) 2)

[<Fact>]
let ``a road at a red light takes no part in a full merge`` () =
    let merge =
        builder()
            .Road("red", 4.0, 8.0, signal = Signal(2, 0, [ GreenWindow(1, 2) ]))
            .Road("a", 4.0, 8.0)
            .Road("b", 4.0, 8.0)
            .Sink("out", 3.0)

    for road in [ "red"; "a"; "b" ] do
        merge.Connect(road, "out").Initial(road, "out", 8.0) |> ignore

    Assert.Equal<float[]>([| 0.0; 1.5; 1.5 |], firstOutflows (Cases.build merge) 3)

/// Five vehicles leave an in-order source for a road that takes one a step.
let private queue =
    builder()
        .Add([ Dta.Cell("in", CellKind.Source, InOrder = true) ])
        .Road("road", 1.0, 4.0)
        .Sink("out")
        .Connect("in", "road", "out")
        .Demand("in", "out", 5.0, 0, 1)
    |> Cases.build

let private sending (part: float) =
    [| [||]; [| { Connector = 0; Destination = 0; Value = part } |] |]

[<Fact>]
let ``those whom a share holds back in an in-order source join its queue later`` () =
    // Two join in step 1 and three in step 2, so one still leaves in each of the steps 1 to 5, and needs one more.
    let plan = Loading.byShares queue (sending 0.4)
    Assert.Equal(20.0, plan.VehicleSteps, 1e-9)
    Assert.Equal(20.0, (PlanFigures.pairs plan).[0].StepsSpent, 1e-9)

[<Fact>]
let ``without meters, those who were all held back take the quickest way`` () =
    Assert.Equal(25.0, (Loading.metered queue (sending 0.0)).VehicleSteps, 1e-9)
    Assert.Equal(20.0, (Loading.bySteps Discipline.Unmetered queue (sending 0.0)).VehicleSteps, 1e-9)

[<Fact>]
let ``the horizon that trips need allows for a restriction that lasts to the end`` () =
    let works =
        builder()
            .Source("in")
            .Road("road", 4.0, 16.0)
            .Sink("out")
            .Connect("in", "road", "out")
            .Demand("in", "out", 40.0, 0, 1)
            .Restrict("road", 1.0, 0, 20)

    // The last enters the road in step 40, and leaves it in step 41.
    Assert.Equal(42, (PlanFigures.outlook (Loading.quickest (Cases.build works))).StepsNeeded)

[<Fact>]
let ``a ring of roads in order is locked although some vehicles want to leave it`` () =
    let ring = builder ()

    for cell in [ "a"; "b" ] do
        ring
            .Add(
                [
                    Dta.Cell(cell, CellKind.Road, MaxFlow = 2.0, MaxVehicles = 4.0, InOrder = true)
                ]
            )
            .Sink($"{cell}.out")
            .Connect(cell, $"{cell}.out")
            .Initial(cell, "a.out", 2.0)
            .Initial(cell, "b.out", 2.0)
        |> ignore

    let plan = Loading.quickest (Cases.build (ring.Connect("a", "b", "a")))
    Assert.Equal(8.0, plan.Unfinished, 1e-9)
    Assert.Equal(2, plan.Gridlock.Value.Cells.Length)
