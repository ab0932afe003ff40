/// The least duals of the winner program.
///
/// Duals are least when every pool has a sliver of a permit more, since the dual objective then also counts the prices
/// themselves. They are sought in a box around a guess: permits can be bought at its top and sold at its bottom, and a
/// traveler whose favourite is the same all over the box is left out. The dual is convex, so prices that touch no side
/// of the box are those of the whole program. Otherwise the box moves there and grows (Marsten's boxstep method).
module internal Dta.Core.Market.LeastPrices

open Dta.Core.Modeling

/// In cents. The guess is usually closer than this.
[<Literal>]
let private FirstRadius = 0.45

[<Literal>]
let private Growth = 3.0

/// The slivers of all pools together stay far below one permit, so they change no winner.
let private sliver (auction: Auction) =
    0.1 / float (auction.Permits.Length + 100)

/// The options that are a traveler's favourite at some prices in the box, or may be.
let private shortlists (auction: Auction) (centre: float[]) (radius: float[]) =
    let prices, play = Auction.byBundle auction centre, Auction.byBundle auction radius

    let inline playOf (option: int) =
        if option = Auction.Nothing then 0.0 else play[auction.Bundle[option]]

    fun (traveler: int) ->
        let best = Auction.favourite auction prices traveler
        let least = Auction.surplus auction prices best - playOf best

        Auction.optionsWhere auction traveler (fun option ->
            Auction.surplus auction prices option + playOf option >= least)

let private within (auction: Auction) (centre: float[]) (radius: float[]) =
    let contest = WinnerProgram.contest auction (shortlists auction centre radius)
    let takes = Decisions.nonNegative "takes" (WinnerProgram.keys contest)
    let pools = [| 0 .. centre.Length - 1 |]

    let bought, sold =
        Decisions.nonNegative "bought" pools, Decisions.nonNegative "sold" pools

    let model, permits =
        WinnerProgram.formulate contest takes (WinnerProgram.valueOf contest) (fun pool ->
            sliver auction + bought[pool] - sold[pool])

    let trade (pool: int) =
        (centre[pool] - radius[pool]) * sold[pool]
        - (centre[pool] + radius[pool]) * bought[pool]

    let solution =
        { model with Objective = model.Objective + Linear.sumBy trade pools }
        |> Model.over bought
        |> Model.over sold
        |> Solver.solve WinnerProgram.settings

    solution.Duals permits |> Array.map (max 0.0)

/// By pool, in cents. They are whole where every bundle is one pool.
let find (auction: Auction) : float[] =
    let radius = Array.create auction.Permits.Length FirstRadius
    let mutable centre = PriceEstimate.guess auction
    let mutable boxedIn = radius.Length > 0

    while boxedIn do
        let prices = within auction centre radius
        boxedIn <- false

        for pool in 0 .. radius.Length - 1 do
            if
                prices[pool] > Auction.TieCents
                && abs (prices[pool] - centre[pool]) > radius[pool] - Auction.TieCents
            then
                radius[pool] <- Growth * radius[pool]
                boxedIn <- true

        centre <- prices

    centre
