module Dta.Core.Tests.MarketTests

open System
open Dta.Core
open Dta.Core.Market
open Xunit

let private context = RunContext.unlimited 1

let private settings =
    { Seed = 1; Population = 250; Generations = 200; Crossover = 0.5; Mutation = 0.2 }

/// A ladder with permits on a1 and a2, and bids of about what a minute costs.
let private randomRound seed travelers =
    let random = Random(seed)
    let scenario = (Ladders.builder seed).Build()

    let neck id =
        {
            Cells = [| scenario.Cells |> Seq.findIndex (fun cell -> cell.Id = id) |]
            Permits = Array.create scenario.Steps (random.Next(1, 2 + travelers / 2))
        }

    let setup = MarketSetup.create scenario.Core [| neck "a1"; neck "a2" |] 4 60.0

    let bidder _ =
        let trip = random.Next setup.Trips.Length

        let offers =
            setup.Trips[trip].Offers
            |> Array.randomShuffleWith random
            |> Array.truncate (random.Next(1, 3))

        {
            Trip = trip
            Step = random.Next 7
            Offers = offers
            Cents = offers |> Array.map (fun _ -> random.NextInt64 100L)
        }

    let rules =
        { Release = seed % 2 = 0; TimeWeight = 1.0; RevenueWeight = (if seed % 3 = 0 then 0.0 else 1.0) }

    Round.create setup rules (Array.init travelers bidder)

/// Ten bids that can all win. The free road takes 3 steps, the priced ones 2 and 7, and nobody is ever held up.
let private threeWays () =
    let builder = Dta.ScenarioBuilder("three ways", 6.0, 20).Source("in").Sink("out")

    for road, cells in [ "quick", 1; "free", 2; "slow", 6 ] do
        builder.Road(road, 50.0, 200.0, cells).Connect("in", road, "out") |> ignore

    let scenario = builder.Demand("in", "out", 10.0, 0, 1).Build()

    let neck id =
        { Cells = [| scenario.CellNumbers[id] |]; Permits = [| 10 |] }

    let setup =
        MarketSetup.create scenario.Core [| neck "quick"; neck "slow.1" |] 20 1.0

    let bidders =
        Array.init 10 (fun at -> { Trip = 0; Step = 0; Offers = [| at % 2 |]; Cents = [| 1L |] })

    Round.create setup { Release = false; TimeWeight = 1.0; RevenueWeight = 1.0 } bidders

let private search method round =
    let algorithm: IAlgorithm<_> = Search(round, method, settings, None)
    let mutable state = algorithm.Init context

    while algorithm.Ending state = Ending.Running do
        state <- algorithm.Step(context, state)

    state.Best

let private ofBids (round: Round) bids =
    let bits = Bits.none round
    Seq.iter (Bits.flip bits) bids
    bits

let private isFeasible (round: Round) (bids: int list) =
    let permits =
        [
            for bid in bids do
                let timedOffer = round.TimedOffers[round.Bids[bid].TimedOffer]
                for neck in round.Setup.Offers[timedOffer.Offer].Via -> neck, timedOffer.Step / round.Setup.WindowSteps
        ]

    (bids
     |> List.countBy (fun bid -> round.Bids[bid].Bidder)
     |> List.forall (fun (_, count) -> count = 1))
    && permits
       |> List.countBy id
       |> List.forall (fun ((neck, _), count) -> count <= round.Setup.Bottlenecks[neck].Permits[0])

let private everyAllocation (round: Round) =
    [ 0 .. (1 <<< round.Bids.Length) - 1 ]
    |> List.map (fun mask ->
        [ 0 .. round.Bids.Length - 1 ]
        |> List.filter (fun bid -> mask >>> bid &&& 1 = 1))
    |> List.filter (isFeasible round)

[<Fact>]
let ``auto finds the best of all allocations of a small round`` () =
    let mutable beatsHighestBid = 0

    for seed in 1..12 do
        let round = randomRound seed 5

        let all =
            everyAllocation round
            |> List.map (ofBids round >> Appraise.allocation context round)

        let auto, plain = search Allocator.Auto round, search Allocator.HighestBid round
        Assert.Equal((List.minBy _.Objective all).Objective, auto.Objective, 0.005)
        beatsHighestBid <- beatsHighestBid + (if auto.Objective < plain.Objective - 0.01 then 1 else 0)

    Assert.True(beatsHighestBid >= 4, "These rounds are too easy to tell the methods apart.")

[<Fact>]
let ``the integer program finds the most that bids less costs can come to`` () =
    for seed in 1..30 do
        let round =
            { randomRound seed 8 with Rules = { Release = true; TimeWeight = 1.0; RevenueWeight = 1.0 } }

        let bidGroups = BidGroups.ofRound round
        let cost (bidGroup: BidGroup) = 0.1 * float (bidGroup.Bids[0] % 5)

        let terms =
            bidGroups
            |> Array.map (fun bidGroup ->
                ({ BidGroup = bidGroup; Cost = cost bidGroup; Fewest = 0; Most = 99 }: IntegerProgram.Terms))

        let net bid =
            float round.Bids[bid].Cents / 100.0
            - cost (bidGroups |> Array.find (_.Bids >> Array.contains bid))

        let solved = IntegerProgram.solve 1 round terms (Bits.none round)
        let won = [ 0 .. round.Bids.Length - 1 ] |> List.filter (Bits.has solved)
        Assert.Equal(everyAllocation round |> List.map (List.sumBy net) |> List.max, List.sumBy net won, 1e-6)

[<Fact>]
let ``repair and fairness keep the constraints, and fairness keeps the traffic`` () =
    for seed in 1..30 do
        let round = randomRound seed 90
        let repaired = Genetic.randomAllocation round (Random seed)
        let fair = Allocations.fair round repaired
        let won = Allocations.wonBy round fair
        Assert.True(isFeasible round (won |> Array.filter (fun bid -> bid >= 0) |> List.ofArray))
        Assert.Equal<float32[]>(Allocations.winners round repaired, Allocations.winners round fair)

        for loser in round.Bids |> Array.filter (fun bid -> won[bid.Bidder] < 0) do
            Assert.DoesNotContain(
                won,
                fun bid ->
                    bid >= 0
                    && round.Bids[bid].TimedOffer = loser.TimedOffer
                    && round.Bids[bid].Cents < loser.Cents
            )

[<Fact>]
let ``the vector kernels load and converge as the full equilibrium does`` () =
    let errors =
        [|
            for seed in 1..10 do
                let round = randomRound seed 20
                let anchor = Appraise.allocation context round (Allocations.highestBid round)

                let other =
                    Appraise.allocation context round (Genetic.randomAllocation round (Random seed))

                let evaluator = VectorEvaluator(VectorModel.around round anchor)

                let time projections (some: Appraisal) =
                    evaluator.TravelTimes(context, projections, [| Allocations.winners round some.Allocation |])[0]

                Assert.Equal(1.0, time 0 anchor / anchor.Traffic.VehicleSteps, 1e-3)

                abs (time 0 other / other.Traffic.VehicleSteps - 1.0),
                abs (time 60 other / other.Traffic.VehicleSteps - 1.0)
        |]

    Assert.InRange(Array.averageBy snd errors, 0.0, min 0.005 (Array.averageBy fst errors / 2.0))

[<Fact>]
let ``a candidate's estimate does not depend on its place or its neighbours`` () =
    let round = randomRound 2 40

    let evaluator =
        VectorEvaluator(VectorModel.around round (Appraise.allocation context round (Allocations.highestBid round)))

    let candidates =
        Array.init 37 (Random >> Genetic.randomAllocation round >> Allocations.winners round)

    let together = evaluator.TravelTimes(RunContext.unlimited 2, 5, candidates)

    Assert.Equal<float[]>(
        candidates
        |> Array.collect (fun one -> evaluator.TravelTimes(context, 5, [| one |])),
        together
    )

    Assert.True((Array.distinct together).Length > 30)

[<Fact>]
let ``bidders come out of the nearest steps, and then on top of the forecast`` () =
    // Three at step 2 take its one, then the half at step 1, the one at step 3, and half of step 0.
    Assert.Equal<float[]>([| 0.5; 0.0; 3.0; 0.0; 2.0 |], Round.seat [| 1; 0.5; 1; 1; 2 |] [| 0; 0; 3; 0; 0 |])
    Assert.Equal<float[]>([| 0.0; 0.0; 4.0 |], Round.seat [| 1; 1; 0 |] [| 0; 0; 4 |])

[<Fact>]
let ``the wheel favours low objectives, negative ones too`` () =
    let wheel = Genetic.wheel [| -30.0; -10.0; -20.0 |]
    Assert.Equal(1.0, wheel[0], 12)
    Assert.Equal(exp -1.0, wheel[1] - wheel[0], 12)
    Assert.Equal(exp -0.5, wheel[2] - wheel[1], 12)

[<Fact>]
let ``crossover cuts at any bit`` () =
    let ones = UInt64.MaxValue
    Assert.Equal<uint64[]>([| ones; 7UL; 0UL |], Genetic.splice [| ones; ones; ones |] [| 0UL; 0UL; 0UL |] 67)

[<Fact>]
let ``a generation has 125 children by crossover and 50 by mutation`` () =
    let round = randomRound 1 30

    let population =
        Array.init 250 (fun at -> { Genes = Genetic.randomAllocation round (Random at); Score = float at })

    let mutant = [| 0UL; 0UL; 0UL |]
    let children = Genetic.children 2 round settings (fun _ _ -> mutant) 1 population
    Assert.Equal<(bool * int)[]>([| false, 125; true, 50 |], children |> Array.countBy ((=) mutant))

[<Theory>]
[<InlineData 0>]
[<InlineData 1>]
[<InlineData 2>]
let ``a winner's cost is measured for some bid groups and inferred for the rest`` (mostProbed: int) =
    let round = threeWays ()
    let anchor = Appraise.allocation context round (Bits.none round)
    let evaluator = VectorEvaluator(VectorModel.around round anchor)

    let times =
        BidGroups.marginalTimes round (BidGroups.ofRound round) anchor mostProbed (fun some ->
            evaluator.TravelTimes(context, 3, some))

    Assert.Equal<float[]>([| -1.0; 4.0 |], times |> Array.map (fun time -> Math.Round(time, 3)))

let private winnerCount (allocation: Allocation) =
    allocation |> Array.sumBy Numerics.BitOperations.PopCount

[<Fact>]
let ``parents are drawn by the wheel, and a pair of children shares out their bits`` () =
    let round = threeWays ()

    let population =
        [|
            { Genes = Bits.none round; Score = 0.0 }
            { Genes = Allocations.highestBid round; Score = 1.0 }
        |]

    let pairs =
        Genetic.children 1 round { settings with Population = 4000; Mutation = 0.0 } (fun _ genes -> genes) 1 population
        |> Array.chunkBySize 2
        |> Array.map (Array.sumBy winnerCount)

    Assert.Equal<int>([| 0; 10; 20 |], pairs |> Array.distinct |> Array.sort)
    // The worse parent's odds are 1 to e.
    Assert.Equal(1.0 / (1.0 + Math.E), Array.averageBy float pairs / 20.0, 0.03)

[<Fact>]
let ``a mutation flips its part of the bits, each once`` () =
    let round = threeWays ()

    for seed in 1..20 do
        Assert.Equal(7, winnerCount (Genetic.flipBits round 0.7 (Random seed) (Bits.none round)))

[<Fact>]
let ``an allocation becomes the best only if it beats both the best and the hurdle`` () =
    let round = threeWays ()
    let start = Searching.start context round [| Bits.none round |]

    let kept (hurdle: float) (objective: float) =
        { start with Best = { start.Best with Objective = 10.0 }; Hurdle = hurdle }
        |> Searching.keepIfBetter { start.Best with Objective = objective }
        |> _.Best.Objective

    Assert.Equal((7.0, 10.0, 10.0), (kept 8.0 7.0, kept 8.0 9.0, kept 12.0 11.0))

[<Theory; InlineData(1.0, 2.0, 3); InlineData(2.0, 1.0, 7)>]
let ``a bidder whose route is slower at their own step moves the cheaper way``
    (early: float)
    (late: float)
    (step: int)
    =
    let forecast = Forecast.create context (threeWays ()).Setup

    for slower in 4..6 do
        forecast.WithoutPermit[0][slower] <- 0.0

    let bid =
        {
            Bidder = { Trip = 0; Step = 5; Offers = [| 0 |]; Cents = [| 9L |] }
            Earliest = 0
            Latest = 10
            EarlyCentsPerStep = early
            LateCentsPerStep = late
        }

    Assert.Equal(step, FlexibleBids.payableStep forecast bid 0 0)

[<Fact>]
let ``of allocations with the same traffic, the one with the most revenue is listed`` () =
    let { Setup = setup; Rules = rules } = threeWays ()

    let round =
        [|
            for cents in [ 1L; 5L ] -> { Trip = 0; Step = 0; Offers = [| 0 |]; Cents = [| cents |] }
        |]
        |> Round.create setup rules

    let listed = (Enumeration.candidates round 9).Value
    Assert.Equal<int64>([| 0L; 5L; 6L |], listed |> Array.map (Allocations.revenue round) |> Array.sort)
