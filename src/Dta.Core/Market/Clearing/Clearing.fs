namespace Dta.Core.Market

open System
open System.Collections.Generic
open Dta.Core.Modeling

/// Who wins what in an auction, and at which prices.
[<ReferenceEquality>]
type Cleared =
    {
        /// By traveler: an option, or Auction.Nothing.
        Won: int[]
        /// By pool.
        PriceCents: int[]
        /// The total value that the linear program reaches. Only rounding leaves the winners below it.
        BoundCents: float
    }

/// Gives permits to those who value them most, at the lowest prices at which everyone has their favourite option.
module Clearing =
    /// At clearing prices the most value is reached when everyone has a favourite and every pool with a price is full.
    /// Among such allocations this takes the most winners, then the options that they prefer, then draws lots.
    let private breakTies (auction: Auction) (lots: Random) (prices: float[]) =
        let bundlePrices = Auction.byBundle auction prices

        let favourites (traveler: int) =
            let best =
                Auction.surplus auction bundlePrices (Auction.favourite auction bundlePrices traveler)

            Auction.optionsWhere auction traveler (fun option ->
                Auction.surplus auction bundlePrices option > best - Auction.TieCents)

        let contest = WinnerProgram.contest auction favourites
        let keys = WinnerProgram.keys contest
        let takes = Decisions.nonNegative "takes" keys
        let luck = contest.Undecided |> Array.map (fun _ -> 1.0 + lots.NextDouble())
        // One more winner can move a traveler in every pool, and must outweigh them all; likewise one more full pool.
        let winning = 2.0 * float (prices.Length + 1)

        let worth (struct (peers: int, place: int) as key) =
            match WinnerProgram.optionOf contest key with
            | Auction.Nothing -> 0.0
            | option ->
                let priced =
                    Auction.poolsOf auction option
                    |> Array.filter (fun pool -> prices[pool] > Auction.TieCents)

                winning * (1.0 + 100.0 * float priced.Length) + luck[peers] / float (place + 1)

        let model, _ = WinnerProgram.formulate contest takes worth (fun _ -> Linear.zero)
        WinnerProgram.winners contest keys ((Solver.solve WinnerProgram.settings model).Values takes)

    /// Of travelers who are alike the first wins, so the caller shuffles them. `lots` decides between unlike ones.
    let clear (lots: Random) (whole: Auction) : Cleared =
        let auction, pools = Auction.contested whole
        let duals = LeastPrices.find auction
        let bundlePrices = Auction.byBundle auction duals

        let bound =
            Seq.init auction.Travelers (Auction.favourite auction bundlePrices >> Auction.surplus auction bundlePrices)
            |> Seq.append (Seq.map2 (fun permits dual -> float permits * dual) auction.Permits duals)
            |> Seq.sum

        let won = breakTies auction lots duals |> Rounding.winners auction duals bound
        let prices = Array.zeroCreate whole.Permits.Length

        Rounding.prices auction duals won
        |> Array.iteri (fun index cents -> prices[pools[index]] <- cents)

        { Won = won; PriceCents = prices; BoundCents = bound }

    /// For each bundle that someone holds and each other that they could take (-1 for none): the least value lost.
    let private cheapestMoves (auction: Auction) (won: int[]) =
        let moves = Dictionary<struct (int * int), int>()

        let note (key: struct (int * int)) (loss: int) =
            if loss < moves.GetValueOrDefault(key, Int32.MaxValue) then
                moves[key] <- loss

        for traveler, held in Array.indexed won do
            if held <> Auction.Nothing then
                note (struct (auction.Bundle[held], -1)) auction.Cents[held]

                for other in auction.FirstOption[traveler] .. auction.FirstOption[traveler + 1] - 1 do
                    note
                        (struct (auction.Bundle[held], auction.Bundle[other]))
                        (auction.Cents[held] - auction.Cents[other])

        [|
            for KeyValue(struct (held, other), loss) in moves do
                let taken = if other < 0 then [||] else auction.Bundles[other]
                Array.except taken auction.Bundles[held], Array.except auction.Bundles[held] taken, float loss
        |]

    /// By pool: the value that the winners would lose by making room for one more, which a loser must beat. It is
    /// infinite for a pool with no permits. These are shortest paths over the winners' moves; where every bundle is
    /// one pool they are exact, and otherwise their sum over a bundle errs on the high side.
    let entryCents (auction: Auction) (cleared: Cleared) : float[] =
        let moves = cheapestMoves auction cleared.Won

        let costs =
            Auction.left auction cleared.Won
            |> Array.map (fun left -> if left > 0 then 0.0 else infinity)

        let mutable passes = costs.Length

        while passes > 0 do
            let before = Array.copy costs

            for freed, taken, loss in moves do
                let cost = max 0.0 (loss + Array.sumBy (Array.get costs) taken)

                for pool in freed do
                    costs[pool] <- min costs[pool] cost

            passes <- if costs = before then 0 else passes - 1

        costs
