namespace Dta.Core.Market

open System
open Dta.Core

/// Which roads to price, in which windows, and with how many permits, for the least total travel time.
///
/// A local search from no market: it adds roads while any helps, tunes their permits window by window, and repeats.
/// Quick estimates rank the moves, and one is made only if a close estimate, with and without bids, confirms it.
/// It limits itself by counted work and tries moves in fixed batches, so the result is the same on every machine.
[<Sealed>]
type WindowProposal(context: IRunContext, trials: MarketTrials, optimum: Plan, noMarket: Trial, mostRoads: int) =
    /// Loadings in the estimates that pick out roads, and in those that rank permits.
    [<Literal>]
    static let ScreeningLoadings = 6

    [<Literal>]
    static let RankingLoadings = 10

    /// The search's work: about 25 s of one core, or this many loadings where that is more.
    [<Literal>]
    static let Allowance = 4e9

    [<Literal>]
    static let LeastLoadings = 500.0

    /// The part of the allowance for a first screening; and the part of what is left that adding roads may take.
    [<Literal>]
    static let ScreeningPart = 0.15

    [<Literal>]
    static let AddingPart = 0.55

    /// Past this part of the allowance, too little is left for another screening to pay.
    [<Literal>]
    static let LastStart = 0.75

    /// Roads that stay in the running after the first screening.
    [<Literal>]
    static let Shortlisted = 24

    [<Literal>]
    static let AddedBetweenScreenings = 2

    /// A further road must save this part of all travel time, and any other move a quarter of it: less is noise.
    [<Literal>]
    static let WorthARoad = 0.0008

    /// Windows are tuned in at most this many runs.
    [<Literal>]
    static let MostRuns = 6

    let scenario, windowSteps = trials.Scenario, trials.WindowSteps
    let wanted = RoadUse.quickest scenario windowSteps noMarket.Groups

    let busy =
        wanted
        |> Array.reduce (Array.map2 max)
        |> Array.map (fun vehicles -> vehicles > 0.0)

    let optimal = optimum.Outflow |> Array.reduce (Array.map2 (+))
    let single = Appraise.sharing context context.Threads

    let loadingWork =
        trials.Quick(noMarket, ScreeningLoadings, [||]).Work / float ScreeningLoadings

    let allowance = max Allowance (LeastLoadings * loadingWork)
    let mutable spent = 0.0
    let mutable best = noMarket

    let estimate (trial: Bottleneck[] -> Trial) (markets: Bottleneck[][]) =
        let results =
            Workers.init context.Threads markets.Length (fun index ->
                if context.Interrupted then { best with Cost = infinity } else trial markets[index])

        spent <- spent + (results |> Array.sumBy _.Work)
        results

    /// What each market saves against the best so far, by quick estimates.
    let gains (loadings: int) (markets: Bottleneck[][]) =
        // Only the costs are kept, since a large network's routes take much memory.
        let quick (market: Bottleneck[]) =
            { trials.Quick(best, loadings, market) with Groups = [||] }

        let results = estimate quick (Array.append [| best.Bottlenecks |] markets)
        Array.tail results |> Array.map (fun trial -> results[0].Cost - trial.Cost)

    /// The moves that promise more than `least`, the most promising first.
    let promising (least: float) (gains: float[]) (moves: 'Move[]) =
        Seq.zip gains moves
        |> Seq.filter (fun (gain, _) -> gain > least * noMarket.Cost)
        |> Seq.sortByDescending fst
        |> Seq.map snd
        |> Seq.toArray

    let adoptBest (least: float) (markets: Bottleneck[][]) =
        for trial in
            estimate (fun market -> trials.WithBids(single, best, market)) markets
            |> Seq.sortBy _.Cost
            |> Seq.truncate 1 do
            if trial.Cost < best.Cost - least * noMarket.Cost && not context.Interrupted then
                best <- trial

    /// The market with one more road. Only those whose quickest route it is get unsold permits, so it has no more.
    let adding (cells: int[]) (permits: float[]) =
        let inWindow (window: int) (count: float) =
            if busy[window] then
                int (Math.Round(min Permits.Most (min count (wanted[cells[0]][window]))))
            else
                Permits.Unlimited

        Array.append best.Bottlenecks [| { Cells = cells; Permits = Array.mapi inWindow permits } |]

    /// Permits for a road: parts of each window's traffic, and even limits below that of the busiest window.
    let tryRoad (cells: int[]) =
        let used = (RoadUse.chosen scenario windowSteps best.Groups)[cells[0]]

        let markets =
            [|
                for part in [ 1.0; 0.93; 0.85; 0.7 ] -> used |> Array.map ((*) part)
                for part in [ 0.93; 0.8 ] -> used |> Array.map (fun _ -> part * Array.max used)
            |]
            |> Array.map (adding cells)
            |> Array.distinct

        promising WorthARoad (gains RankingLoadings markets) markets
        |> Array.truncate 2
        |> adoptBest WorthARoad

    /// The roads in order of what they save with about the optimum's share of their traffic.
    let screen (roads: int[][]) =
        let used = RoadUse.chosen scenario windowSteps best.Groups

        let market (cells: int[]) =
            let part =
                Math.Clamp(optimal[cells[0]] / max 1.0 (Array.sum used[cells[0]]), 0.75, 0.95)

            adding cells (used[cells[0]] |> Array.map ((*) part))

        promising -infinity (gains ScreeningLoadings (Array.map market roads)) roads

    /// The roads that the equilibrium overuses most. Of those that carry the same traffic, the first turn stands for
    /// all: that traffic can avoid it, and its price shuts no detour to others.
    let candidates () =
        let used = RoadUse.chosen scenario windowSteps best.Groups |> Array.map Array.sum

        let users = RoadUse.signatures scenario noMarket.Groups
        let depths = RoadUse.depths scenario noMarket.Groups

        RoadUse.stretches scenario.Network
        |> Array.filter (fun cells ->
            used[cells[0]] >= 1.0
            && best.Bottlenecks |> Array.forall (fun other -> other.Cells <> cells))
        |> Seq.sortBy (fun cells -> not (RoadUse.isTurn scenario.Network cells), depths[cells[0]])
        |> Seq.distinctBy (fun cells -> users[cells[0]])
        |> Seq.sortBy (fun cells -> optimal[cells[0]] - used[cells[0]])
        |> Seq.truncate (
            int (Math.Clamp(ScreeningPart * allowance / (loadingWork * float ScreeningLoadings), 1.0, 1e4))
        )
        |> Seq.toArray

    let mayGoOn (until: float) =
        spent < until && not context.Interrupted

    /// Tries the roads from the top, and ranks the rest afresh once the market has changed.
    let addRoads () =
        let until = spent + AddingPart * (allowance - spent)
        let mutable roads = screen (candidates ()) |> Array.truncate Shortlisted
        let mutable screenedAt = best

        while roads.Length > 0 && best.Bottlenecks.Length < mostRoads && mayGoOn until do
            if
                best.Bottlenecks.Length
                >= screenedAt.Bottlenecks.Length + AddedBetweenScreenings
            then
                roads <- screen roads
                screenedAt <- best

            tryRoad roads[0]
            roads <- Array.tail roads

    /// Tries more permits, fewer and no price in each run of a road's windows, and then all that help at once.
    let tune (change: float) (road: int) =
        let bottleneck = best.Bottlenecks[road]

        let priced =
            [| 0 .. busy.Length - 1 |]
            |> Array.filter (fun window -> bottleneck.Permits[window] <> Permits.Unlimited)

        let runs = if priced.Length = 0 then [||] else Array.splitInto MostRuns priced
        let by (permits: int) = max 1 (int (change * float permits))

        let moves =
            [|
                for index, run in Array.indexed runs do
                    run, (fun permits -> permits + by permits)
                    run, (fun permits -> max 0 (permits - by permits))

                    if index = 0 || index = runs.Length - 1 then
                        run, (fun _ -> Permits.Unlimited)
            |]

        let after (some: (int[] * (int -> int))[]) =
            let permits = Array.copy bottleneck.Permits

            for run, move in some do
                run |> Array.iter (fun window -> permits[window] <- move permits[window])

            Array.updateAt road { bottleneck with Permits = permits } best.Bottlenecks

        let good =
            promising (WorthARoad / 16.0) (gains RankingLoadings (moves |> Array.map (Array.singleton >> after))) moves
            |> Array.distinctBy fst

        if good.Length > 0 then
            [| after good; after good[.. (good.Length - 1) / 2] |]
            |> Array.distinct
            |> adoptBest (WorthARoad / 4.0)

    /// The bottlenecks; none if no market helps. After an interruption they are the best so far.
    member _.Find() : Bottleneck[] =
        let mutable before = infinity

        while best.Cost < before - WorthARoad * noMarket.Cost
              && mayGoOn (LastStart * allowance) do
            before <- best.Cost
            addRoads ()

            for change, road in Seq.allPairs [ 0.08; 0.2; 0.04 ] (seq { 0 .. best.Bottlenecks.Length - 1 }) do
                if mayGoOn allowance then
                    tune change road

        best.Bottlenecks
        |> Array.filter (fun bottleneck -> bottleneck.Permits |> Array.exists ((<>) Permits.Unlimited))
