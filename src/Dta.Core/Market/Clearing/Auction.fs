namespace Dta.Core.Market

/// A sale of permits with nothing left of roads or times: each traveler gets at most one of their options, and an
/// option takes one permit from each pool of its bundle.
[<ReferenceEquality>]
type Auction =
    {
        /// By pool.
        Permits: int[]
        /// Sets of pools. One may be empty.
        Bundles: int[][]
        /// By traveler, and one more: their options are FirstOption[traveler] .. FirstOption[traveler + 1] - 1. Of
        /// equally good options they prefer the first, and of equal travelers the first wins.
        FirstOption: int[]
        /// By option.
        Bundle: int[]
        /// By option: its value, 0 or more.
        Cents: int[]
    }

    member this.Travelers: int = this.FirstOption.Length - 1

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Auction =
    /// The option of winning nothing, which everyone has.
    [<Literal>]
    let Nothing = -1

    /// The largest value of an option.
    [<Literal>]
    let MostCents = 100_000_000

    /// Surpluses that differ by less than this many cents are equal but for the solver's rounding.
    [<Literal>]
    let internal TieCents = 1e-4

    let poolsOf (auction: Auction) (option: int) : int[] =
        if option = Nothing then [||] else auction.Bundles[auction.Bundle[option]]

    let centsOf (auction: Auction) (option: int) : int =
        if option = Nothing then 0 else auction.Cents[option]

    /// By bundle: the sum of a figure over its pools.
    let internal byBundle (auction: Auction) (byPool: float[]) : float[] =
        auction.Bundles |> Array.map (Array.sumBy (fun pool -> byPool[pool]))

    /// An option's value less its bundle's price.
    let inline internal surplus (auction: Auction) (bundlePrices: float[]) (option: int) : float =
        if option = Nothing then
            0.0
        else
            float auction.Cents[option] - bundlePrices[auction.Bundle[option]]

    /// The traveler's option of the greatest surplus.
    let internal favourite (auction: Auction) (bundlePrices: float[]) (traveler: int) : int =
        let mutable best = Nothing
        let mutable most = 0.0

        for option in auction.FirstOption[traveler] .. auction.FirstOption[traveler + 1] - 1 do
            if surplus auction bundlePrices option > most then
                best <- option
                most <- surplus auction bundlePrices option

        best

    /// The traveler's options that `keep` accepts, in order of preference, with Nothing last.
    let inline internal optionsWhere (auction: Auction) (traveler: int) ([<InlineIfLambda>] keep: int -> bool) : int[] =
        [|
            for option in auction.FirstOption[traveler] .. auction.FirstOption[traveler + 1] - 1 do
                if keep option then
                    option
            if keep Nothing then
                Nothing
        |]

    /// By pool: the permits that are left when each traveler has the option given.
    let left (auction: Auction) (won: int[]) : int[] =
        let permits = Array.copy auction.Permits

        for option in won do
            for pool in poolsOf auction option do
                permits[pool] <- permits[pool] - 1

        permits

    let value (auction: Auction) (won: int[]) : int64 =
        won |> Array.sumBy (centsOf auction >> int64)

    /// The same sale without the pools that cannot run out, and the number that each remaining pool had.
    let internal contested (auction: Auction) : Auction * int[] =
        let wanted = Array.zeroCreate<int> auction.Permits.Length

        for bundle in auction.Bundle do
            for pool in auction.Bundles[bundle] do
                wanted[pool] <- wanted[pool] + 1

        let pools =
            Array.init wanted.Length id
            |> Array.filter (fun pool -> wanted[pool] > auction.Permits[pool])

        let renumber =
            Array.map (fun (pool: int) -> System.Array.BinarySearch(pools, pool))
            >> Array.filter (fun pool -> pool >= 0)

        { auction with
            Permits = pools |> Array.map (Array.get auction.Permits)
            Bundles = Array.map renumber auction.Bundles
        },
        pools
