module Dta.Core.Tests.MarginalCostTests

open System
open Xunit
open Dta.Core
open Dta.Core.Regions
open Dta.Core.Rolling

/// By slot: the marginal cost now, when a vehicle left at the end of the forecast costs nothing more.
let private marginal (layout: RegionLayout) (frames: Frame[]) =
    let pass = ExitCosts(layout.Scenario.Network, layout.Streams)

    Array.foldBack
        (fun frame later -> pass.Marginal(frame, later).BySlot)
        frames
        (Array.zeroCreate layout.Streams.Cell.Length)

let private wholeOf (scenario: Scenario) =
    RegionLayout.create scenario (Array.zeroCreate scenario.Network.CellCount)

[<Fact>]
let ``one more vehicle in a queue costs the time until the queue has cleared`` () =
    let layout =
        Dta
            .ScenarioBuilder("queue", 6.0, 20)
            .Source("in")
            .Road("neck", 2.0, 10.0)
            .Sink("out")
            .Connect("in", "neck", "out")
            .Demand("in", "out", 1.0, 0, 1)
        |> Cases.build
        |> wholeOf

    // Seven leave by twos in steps 0 to 3, so one more stands in the source for four steps and on the road for one.
    let now =
        { Step = 0; Vehicles = [| 7.0; 0.0 |]; Demand = [||]; Losses = [||]; Restrictions = [||] }

    let frames =
        Forecast.run layout.Scenario.Network layout.Streams now (Array.create 10 [| 1f; 1f |])

    Assert.Equal(5.0, float (marginal layout frames).[0], tolerance = 1e-4)

[<Theory>]
[<InlineData(1)>]
[<InlineData(2)>]
[<InlineData(3)>]
let ``marginal costs are the derivatives of the loading's total`` seed =
    let layout, random = wholeOf (Cases.builtIn "grid-4"), Random seed
    let network, streams = layout.Scenario.Network, layout.Streams

    let randomShares _ =
        let weights = layout.Tail |> Array.map (fun _ -> 0.1f + random.NextSingle())

        layout.Tail
        |> Array.mapi (fun arc slot ->
            weights[arc]
            / Array.sum weights[streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1])

    let shares = Array.init 20 randomShares
    let vehicles = streams.Cell |> Array.map (fun _ -> 0.1 + 2.0 * random.NextDouble())

    let run vehicles =
        Forecast.run
            network
            streams
            { Step = 0; Vehicles = vehicles; Demand = streams.LongFeeds; Losses = [||]; Restrictions = [||] }
            shares

    let total vehicles =
        run vehicles |> Array.sumBy (fun frame -> Array.sum frame.Vehicles)

    let costs, nudge = marginal layout (run vehicles), 1e-5

    // A slot may sit on a kink of the loading rule, where the two sides differ and either will do.
    for slot in 0..3 .. vehicles.Length - 1 do
        let slope by =
            (total (Array.updateAt slot (vehicles[slot] + by) vehicles) - total vehicles)
            / by

        let up, down = slope nudge, slope -nudge
        Assert.InRange(float costs[slot], min up down - 0.02, max up down + 0.02)
