module Dta.Core.Tests.ControlTests

open Xunit
open Dta.Core
open Dta.Core.Regions
open Dta.Core.Rolling

/// A source and a road in one region, and in the other a neck that passes 2 and holds 12, and the sink.
let private layout = RegionLayout.create (Cases.builtIn "corridor") [| 0; 0; 1; 1 |]

let private settings = { Lookahead = 2; Penalty = ExitPenalty.MarginalCost }
let private control = Control(layout, settings)

let private at (step: int) (vehicles: float[]) : Conditions =
    { Step = step; Vehicles = vehicles; Demand = [||]; Losses = [||]; Restrictions = [||] }

[<Fact>]
let ``a region is told the room beyond it and what its neighbour sends`` () =
    let agents = RollingAgents(layout, settings) :> IRegionAgents
    let briefs = Array.create 2 RegionBrief.Empty

    let listening =
        { new IRegionAgents with
            member _.Count = agents.Count
            member _.Neighbours region = agents.Neighbours region
            member _.Init region = agents.Init region
            member _.Proposal(region, state) = agents.Proposal(region, state)

            member _.Step(region, state, brief, inbox) =
                briefs[region] <- brief
                agents.Step(region, state, brief, inbox)
        }

    control.Improve(1, at 0 [| 0.0; 6.0; 11.0 |], control.Start(ThreadTeam(listening, 1)))
    |> ignore

    // The neck has room for 1. Then it holds 11 + 1 - 2, and takes its full 2.
    Assert.Equal<float32[]>([| 1f; 2f |], briefs[0].RoomBeyond)
    Assert.Equal<float32[]>([| 1f; 2f |], briefs[1].Imports)

[<Theory>]
[<InlineData(1.1, false)>]
[<InlineData(1.5, true)>]
let ``a demand forecast that changes much is news`` (perStep: float, isNews: bool) =
    let expecting rate =
        { at 0 [| 1.0; 0.0; 0.0 |] with
            Demand = [| { Slot = 0; OdPair = 0; First = 0; Past = 9; PerStep = rate } |]
        }

    let intent = control.Start(ThreadTeam(RollingAgents(layout, settings), 1))
    Assert.Equal(isNews, control.IsNews(expecting 1.0, intent, expecting perStep))

[<Fact>]
let ``a loss holds from its start up to its end`` () =
    let known =
        { at 0 [||] with Losses = [| { Cell = 2; MaxFlow = 0.5; Start = 3; End = 5 } |] }

    let maxFlow step =
        (Forecast.networkAt layout.Scenario.Network known step).MaxFlow[2]

    Assert.Equal<float[]>([| 2.0; 0.5; 0.5; 2.0 |], Array.map maxFlow [| 2..5 |])

[<Theory>]
[<InlineData(1f, 0.3f)>]
[<InlineData(3f, 0f)>]
let ``a proposal is followed only where the forecast finds it cheaper`` (cost: float32, followed: float32) =
    let shares = [| 1f; 0f |]
    ShareUpdate.approach shares [| 2f; cost |] 0 1 [| 0f; 1f |]
    Assert.Equal(followed, shares[1])
