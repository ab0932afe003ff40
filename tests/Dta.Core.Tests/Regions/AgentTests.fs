module Dta.Core.Tests.AgentTests

open Xunit
open Dta.Core
open Dta.Core.Gradient
open Dta.Core.Regions
open Dta.Core.Rolling

let private layoutOf name =
    let scenario = Dta.Scenario.BuiltIn name
    RegionLayout.create scenario.Core (Dta.RegionMap(scenario, System.Nullable()).RegionOf)

let private advance (team: IRegionTeam) rounds =
    (team, [ 1..rounds ])
    ||> List.fold (fun team _ -> team.Advance(Array.create team.Reports.Length RegionBrief.Empty))
    :?> ThreadTeam

let private bytesOf (team: IRegionTeam) =
    (team :?> ThreadTeam).Turns |> Array.collect RegionTurn.toBytes

let private context = RunContext.unlimited 1

[<Theory>]
[<InlineData(GradientRule.Multipliers)>]
[<InlineData(GradientRule.Published)>]
let ``a gradient step leaves its input as it was, and depends on nothing else`` rule =
    let layout = layoutOf "grid-4"
    let team = advance (ThreadTeam(GradientAgents(layout, rule), 1)) 3
    let before = bytesOf team
    let next = bytesOf (advance team 1)
    Assert.Equal<byte[]>(before, bytesOf team)
    Assert.NotEqual<byte[]>(before, next)

    let restored = team.Turns |> Array.map (RegionTurn.toBytes >> RegionTurn.ofBytes)
    Assert.Equal<byte[]>(next, bytesOf (advance (ThreadTeam(GradientAgents(layout, rule), 2, restored)) 1))

[<Theory>]
[<InlineData(ExitPenalty.MarginalCost, false)>]
[<InlineData(ExitPenalty.MarginalCost, true)>]
[<InlineData(ExitPenalty.TravelTime, false)>]
let ``a rolling step leaves its input as it was`` (penalty, fifo) =
    let layout, settings = layoutOf "grid-4", { Lookahead = 8; Penalty = penalty }

    let method =
        RollingMethod(layout, settings, fifo, ThreadTeam(RollingAgents(layout, settings), 1))

    let algorithm = method :> IAlgorithm<RollingState>

    let state =
        (algorithm.Init context, [ 1..12 ])
        ||> List.fold (fun state _ -> algorithm.Step(context, state))

    let saved = (method :> IResumable<RollingState>).Save

    let before = saved state
    let next = saved (algorithm.Step(context, state))
    Assert.Equal<byte[]>(before, saved state)
    Assert.NotEqual<byte[]>(before, next)
    Assert.Equal<byte[]>(next, saved (algorithm.Step(context, state)))

[<Theory>]
[<InlineData(GradientRule.Multipliers)>]
[<InlineData(GradientRule.Published)>]
let ``a region gets nothing from a region that it does not touch`` rule =
    let layout = layoutOf "grid-9"
    let network, agents = layout.Scenario.Network, GradientAgents(layout, rule)

    let touch one other =
        Array.zip network.From network.To
        |> Array.exists (fun (a, b) -> set [ layout.RegionOf[a]; layout.RegionOf[b] ] = set [ one; other ])

    let team = advance (ThreadTeam(agents, 1)) 1
    let corner = 0

    // The corner now holds, and says, something else entirely.
    let changed =
        { team.Turns[corner] with
            State = (agents :> IRegionAgents).Init(corner).State
            Outbox = team.Turns[corner].Outbox |> Array.map (Array.map (fun flow -> flow + 1f))
        }

    let usual = (advance team 1).Turns

    let disturbed =
        (advance (ThreadTeam(agents, 1, Array.updateAt corner changed team.Turns)) 1).Turns

    let others = [ 1 .. usual.Length - 1 ]

    let affected =
        others
        |> List.filter (fun region -> RegionTurn.toBytes usual[region] <> RegionTurn.toBytes disturbed[region])

    Assert.Equal(2, affected.Length)
    Assert.Equal<int list>(others |> List.filter (touch corner), affected)

[<Fact>]
let ``a message holds the flows across that boundary and nothing more`` () =
    let scenario = Cases.builtIn "corridor"

    let agents: IRegionAgents =
        GradientAgents(RegionLayout.create scenario [| 0; 0; 1; 2 |], GradientRule.Multipliers)

    Assert.Equal<int[]>([| 0; 2 |], agents.Neighbours 1)
    Assert.Equal<int[]>([| scenario.Steps; scenario.Steps |], agents.Init(1).Outbox |> Array.map Array.length)

[<Fact>]
let ``a state from another region is refused`` () =
    let agents: IRegionAgents =
        GradientAgents(layoutOf "nguyen-dupuis", GradientRule.Multipliers)

    let own, other = agents.Init 0, agents.Init 1
    let foreign = { own.State with Anchor = other.State.Point; Round = 1 }

    Assert.Throws<System.ArgumentException>(fun () ->
        agents.Step(0, foreign, RegionBrief.Empty, other.Outbox) |> ignore)
    |> ignore
