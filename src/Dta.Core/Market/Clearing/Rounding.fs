/// Whole winners and whole cents from a winner program that is fractional, as bundles of several pools can make it.
module internal Dta.Core.Market.Rounding

open Dta.Core.Modeling

/// The integer search moves at most this many travelers, so a round with no more gets its best allocation.
[<Literal>]
let private MostMovers = 120

/// Ends the search at the same point on every machine.
[<Literal>]
let private MostNodes = 200

/// Gives the permits that are left to those who have won nothing, the most valuable options first.
let private fill (auction: Auction) (won: int[]) =
    let won, left = Array.copy won, Auction.left auction won

    let fits (option: int) =
        option <> Auction.Nothing
        && Auction.poolsOf auction option |> Array.forall (fun pool -> left[pool] > 0)

    let wishes =
        [|
            for traveler in 0 .. won.Length - 1 do
                if won[traveler] = Auction.Nothing then
                    for option in Auction.optionsWhere auction traveler fits -> -auction.Cents[option], option, traveler
        |]

    for _, option, traveler in Array.sort wishes do
        if won[traveler] = Auction.Nothing && fits option then
            won[traveler] <- option

            Auction.poolsOf auction option
            |> Array.iter (fun pool -> left[pool] <- left[pool] - 1)

    won

/// An allocation falls short of the bound by at least the surplus that any one traveler forgoes in it. So a better one
/// uses only options within `shortfall` of their traveler's favourite, and an integer program searches those.
let private search (auction: Auction) (prices: float[]) (shortfall: float) (won: int[]) =
    let surplus = Auction.surplus auction (Auction.byBundle auction prices)
    let favourite = Auction.favourite auction (Auction.byBundle auction prices)

    let shortlists =
        Array.init won.Length (fun traveler ->
            let least = surplus (favourite traveler) - shortfall
            Auction.optionsWhere auction traveler (fun option -> option = won[traveler] || surplus option >= least))

    let sacrifice (traveler: int) =
        shortlists[traveler]
        |> Seq.filter ((<>) won[traveler])
        |> Seq.map (fun option -> surplus won[traveler] - surplus option)
        |> Seq.min

    let movers =
        seq { 0 .. won.Length - 1 }
        |> Seq.filter (fun traveler -> shortlists[traveler].Length > 1)
        |> Seq.sortBy sacrifice
        |> Seq.truncate MostMovers
        |> Set

    let contest =
        WinnerProgram.contest auction (fun traveler ->
            if movers.Contains traveler then shortlists[traveler] else [| won[traveler] |])

    let keys = WinnerProgram.keys contest
    let takes = Decisions.integer "takes" (fun _ -> 0.0, float MostMovers) keys

    let model, _ =
        WinnerProgram.formulate contest takes (WinnerProgram.valueOf contest) (fun _ -> Linear.zero)

    let solution =
        Solver.solve { WinnerProgram.settings with MostNodes = Some MostNodes } model

    if solution.HasValues then
        WinnerProgram.winners contest keys (solution.Values takes)
    else
        won

/// Improves winners that were rounded down. `bound` is the value of the linear program, whose duals are `prices`.
let winners (auction: Auction) (prices: float[]) (bound: float) (roundedDown: int[]) : int[] =
    let filled = fill auction roundedDown
    let shortfall = bound - float (Auction.value auction filled) + Auction.TieCents

    if shortfall < 1.0 then
        filled
    else
        [ filled; fill auction (search auction prices shortfall filled) ]
        |> List.maxBy (Auction.value auction)

/// The duals in whole cents, lowered until permits that are left over cost nothing and nobody pays more than their
/// option is worth. Where the winners solve the linear program, both hold already.
let prices (auction: Auction) (duals: float[]) (won: int[]) : int[] =
    let cents =
        Array.map2
            (fun dual left -> if left > 0 then 0 else int (dual + Auction.TieCents))
            duals
            (Auction.left auction won)

    for option in won do
        let pools = Auction.poolsOf auction option

        for pool in pools do
            let excess =
                (pools |> Array.sumBy (fun pool -> int64 cents[pool]))
                - int64 (Auction.centsOf auction option)

            cents[pool] <- int (max 0L (int64 cents[pool] - max 0L excess))

    cents
