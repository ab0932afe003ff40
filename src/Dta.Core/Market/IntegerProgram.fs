/// The allocation that maximises bids less estimated congestion cost, subject to (7-2) and (7-3).
module Dta.Core.Market.IntegerProgram

open Dta.Core
open Dta.Core.Modeling

/// What the program knows of a bid group.
type Terms =
    {
        BidGroup: BidGroup
        /// What one winner adds to the objective through travel time, in currency units.
        Cost: float
        /// The estimate holds only near the allocation at which it was made, so the number of winners is bounded.
        Fewest: int
        Most: int
    }

/// Ends the search at the same point on every machine.
[<Literal>]
let private MostNodes = 200

/// As a part of the time weight. With no weight on revenue, amounts must still decide within a bid group.
[<Literal>]
let private LeastRevenueWeight = 1e-3

/// The solvers keep to bounds within a tenth of this.
[<Literal>]
let private WholeTolerance = 1e-6

/// About a cent in a window's objective, where the search may stop.
[<Literal>]
let private SearchGap = 1e-6

/// The bids that can win. Of those whose travelers have no other bid, only a bid group's highest `Most` can.
let private contenders (round: Round) (terms: Terms) =
    let only (bid: int) =
        let bidder = round.Bids[bid].Bidder
        round.FirstBid[bidder + 1] - round.FirstBid[bidder] = 1

    let single, several = Array.partition only terms.BidGroup.Bids

    let permits =
        terms.BidGroup.Pools
        |> Array.map (fun pool -> round.Capacity[pool])
        |> Array.min

    Array.append (Array.truncate (min permits terms.Most) single) several

let private formulate (round: Round) (window: (Terms * int[])[]) (wins: Decisions<int>) : Model =
    let weight =
        max round.Rules.RevenueWeight (LeastRevenueWeight * round.Rules.TimeWeight)

    let worth (terms: Terms) (bid: int) =
        float round.Bids[bid].Cents / 100.0 - terms.Cost / weight

    let count (bids: seq<int>) =
        bids |> Linear.sumBy (fun bid -> wins[bid])

    let byBidder =
        wins.Keys
        |> Seq.groupBy (fun bid -> round.Bids[bid].Bidder)
        |> Seq.map (snd >> Seq.toArray)

    let pools =
        window |> Seq.collect (fun (terms, _) -> terms.BidGroup.Pools) |> Seq.distinct

    let taking (pool: int) =
        window
        |> Seq.filter (fun (terms, _) -> Array.contains pool terms.BidGroup.Pools)
        |> Seq.collect snd

    let within (terms: Terms, bids: int[]) =
        { Body = count bids; Least = float terms.Fewest; Most = float terms.Most }

    Model.maximize (
        window
        |> Linear.sumBy (fun (terms, bids) -> bids |> Linear.sumBy (fun bid -> worth terms bid * wins[bid]))
    )
    |> Model.over wins
    |> Model.subjectTo (
        Constraints.forAll "one route" (byBidder |> Seq.filter (fun bids -> bids.Length > 1)) (fun bids ->
            count bids <== 1.0)
    )
    |> Model.subjectTo (
        Constraints.forAll "permits" pools (fun pool -> count (taking pool) <== float round.Capacity[pool])
    )
    |> Model.subjectTo (Constraints.forAll "trust" window within)

/// The winning bids of one window, if the solver finds any solution. The relaxation is nearly a network flow and nearly
/// whole, so only the bids of the travelers that it splits, and those near their bid group's margin, need a search.
let private solveWindow (round: Round) (terms: Terms[]) : int[] option =
    let window = terms |> Array.map (fun terms -> terms, contenders round terms)
    let bids = Array.collect snd window

    let solve (settings: Settings) (wins: Decisions<int>) =
        let solution = Solver.solve settings (formulate round window wins)
        if solution.HasValues then Some(solution.Values wins) else None

    let whole (value: float) =
        abs (value - System.Math.Round value) < WholeTolerance

    let search (relaxed: float[]) =
        let value = Array.zip bids relaxed |> readOnlyDict

        let marginal (_, some: int[]) =
            let won, lost =
                some
                |> Array.sortByDescending (fun bid -> round.Bids[bid].Cents)
                |> Array.partition (fun bid -> value[bid] > 0.5)

            Array.append (Array.truncate 8 (Array.rev won)) (Array.truncate 8 lost)

        let undecided =
            Array.append (Array.collect marginal window) (bids |> Array.filter (fun bid -> not (whole value[bid])))
            |> Set

        let bounds (bid: int) =
            if undecided.Contains bid then
                0.0, 1.0
            else
                System.Math.Round value[bid], System.Math.Round value[bid]

        let settings =
            { Settings.using Backend.Highs with Tolerance = SearchGap; MostNodes = Some MostNodes }

        solve settings (Decisions.integer "wins" bounds bids)
        |> Option.defaultValue relaxed

    solve (Settings.using Backend.Clp) (Decisions.continuous "wins" (fun _ -> 0.0, 1.0) bids)
    |> Option.map (fun relaxed -> if Array.forall whole relaxed then relaxed else search relaxed)
    |> Option.map (fun values ->
        Array.zip bids values
        |> Array.filter (fun (_, value) -> value > 0.5)
        |> Array.map fst)

/// A traveler's bids all lie in one window, so each window is a program of its own. A window for which the solver finds
/// nothing stays as in `fallback`.
let solve (threads: int) (round: Round) (terms: Terms[]) (fallback: Allocation) : Allocation =
    let windows = terms |> Array.groupBy _.BidGroup.Window |> Array.map snd
    let bits = Bits.none round

    let winners (index: int) =
        solveWindow round windows[index]
        |> Option.defaultWith (fun () ->
            windows[index]
            |> Array.collect _.BidGroup.Bids
            |> Array.filter (Bits.has fallback))

    Workers.init threads windows.Length winners
    |> Seq.concat
    |> Seq.iter (Bits.flip bits)

    Allocations.repair round bits
