module Dta.Core.Tests.LoadingRuleTests

open Dta
open Dta.Core
open Xunit

let private flows (builder: ScenarioBuilder) step occupancy (want: float[]) =
    let network = (Cases.build builder).Network
    let pass = Array.zeroCreate want.Length
    let scratch () = Array.zeroCreate network.CellCount
    LoadingRule.apply network step occupancy want (scratch ()) (scratch ()) pass
    Array.map2 (fun wanted passing -> round (wanted * passing * 1e9) / 1e9) want pass

let private roads (limits: (string * float * float) list) =
    (ScenarioBuilder("rule", 6.0, 4), limits)
    ||> List.fold (fun builder (id, maxFlow, maxVehicles) -> builder.Road(id, maxFlow, maxVehicles))

[<Fact>]
let ``a merge shares the room in proportion to what is sent`` () =
    let merge =
        (roads [ "a", 6, 24; "b", 6, 24; "c", 4, 24 ]).Connect("a", "c").Connect("b", "c")
    // Sends are min(6, 4) and 1, scaled by 4 / 5.
    Assert.Equal<float[]>([| 3.2; 0.8 |], flows merge 0 [| 6; 1; 0 |] [| 6; 1 |])

[<Fact>]
let ``a blocked branch does not hold up the other`` () =
    let diverge =
        (roads [ "a", 6, 24; "b", 6, 24; "c", 6, 24 ]).Connect("a", "b").Connect("a", "c")

    Assert.Equal<float[]>([| 0.0; 5.0 |], flows diverge 0 [| 15; 24; 0 |] [| 10; 5 |])

[<Fact>]
let ``a diverge sends no more than its capacity`` () =
    let diverge =
        (roads [ "a", 4, 24; "b", 6, 24; "c", 6, 24 ]).Connect("a", "b").Connect("a", "c")
    // Sends are min(10, 6) and 2, scaled by 4 / 8.
    Assert.Equal<float[]>([| 3.0; 1.0 |], flows diverge 0 [| 12; 0; 0 |] [| 10; 2 |])

[<Fact>]
let ``a slow backward wave lets in only part of the free space`` () =
    let road =
        (roads [ "a", 6, 24 ]).Road("b", 6.0, 24.0, waveRatio = 0.5).Connect("a", "b")

    Assert.Equal<float[]>([| 2.0 |], flows road 0 [| 6; 20 |] [| 6 |])

[<Fact>]
let ``a signal sends nothing on red, also before its offset`` () =
    let signal = Signal(4, 3, [ GreenWindow(0, 2) ])

    let road =
        (roads [ "b", 6, 24 ]).Road("a", 6.0, 24.0, signal = signal).Connect("a", "b")

    let sent = [| for step in 0..4 -> (flows road step [| 0; 5 |] [| 5 |])[0] |]
    Assert.Equal<float[]>([| 5.0; 0.0; 0.0; 5.0; 5.0 |], sent)
