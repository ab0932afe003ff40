namespace Dta.Core.Market

open System.Collections.Generic
open Dta.Core.Modeling

/// Travelers who have the same choice before them: the same bundles, with the same differences in value.
[<ReferenceEquality>]
type internal Peers =
    {
        /// In rising order.
        Travelers: ResizeArray<int>
        /// By member: the options that they choose among.
        Options: ResizeArray<int[]>
    }

/// An auction in which most travelers' choice is settled.
[<ReferenceEquality>]
type internal Contest =
    {
        Auction: Auction
        /// By traveler: their one option, or Nothing for those who still choose.
        Settled: int[]
        Undecided: Peers[]
    }

/// Winner determination as a linear program: the most value, with one option for each traveler, within the permits.
module internal WinnerProgram =
    let private byContent =
        HashIdentity.FromFunctions (Array.fold (fun hash (part: int) -> hash * 31 + part) 0) (fun a b ->
            System.MemoryExtensions.SequenceEqual(System.ReadOnlySpan<int> a, System.ReadOnlySpan b))

    /// The contest in which each traveler chooses among their `shortlist`, which holds at least one option.
    let contest (auction: Auction) (shortlist: int -> int[]) : Contest =
        let settled = Array.create auction.Travelers Auction.Nothing
        let peers = OrderedDictionary<int[], Peers>(byContent)

        for traveler in 0 .. auction.Travelers - 1 do
            match shortlist traveler with
            | [| only |] -> settled[traveler] <- only
            | options ->
                let key = Array.zeroCreate (2 * options.Length)

                for at in 0 .. options.Length - 1 do
                    key[2 * at] <- if options[at] = Auction.Nothing then -1 else auction.Bundle[options[at]]
                    key[2 * at + 1] <- Auction.centsOf auction options[at] - auction.Cents[options[0]]

                if not (peers.ContainsKey key) then
                    peers.Add(key, { Travelers = ResizeArray(); Options = ResizeArray() })

                peers[key].Travelers.Add traveler
                peers[key].Options.Add options

        { Auction = auction; Settled = settled; Undecided = Seq.toArray peers.Values }

    /// A decision for each set of peers and each place on their shortlist: how many of them take that option.
    let keys (contest: Contest) : struct (int * int)[] =
        [|
            for index, peers in Array.indexed contest.Undecided do
                for place in 0 .. peers.Options[0].Length - 1 -> struct (index, place)
        |]

    /// The option that a decision stands for, as the first of its peers has it.
    let optionOf (contest: Contest) (struct (peers: int, place: int)) : int =
        contest.Undecided[peers].Options[0][place]

    let valueOf (contest: Contest) (key: struct (int * int)) : float =
        float (Auction.centsOf contest.Auction (optionOf contest key))

    /// The program that maximises `worth`, and its constraints on permits, whose duals are the prices. `added` gives
    /// permits that a pool has besides the auction's.
    let formulate
        (contest: Contest)
        (takes: Decisions<struct (int * int)>)
        (worth: struct (int * int) -> float)
        (added: int -> Linear)
        : Model * Constraints =
        let left = Auction.left contest.Auction contest.Settled
        let users = left |> Array.map (fun _ -> ResizeArray<Linear>())

        for key in takes.Keys do
            for pool in Auction.poolsOf contest.Auction (optionOf contest key) do
                users[pool].Add takes[key]

        let permits =
            Constraints.forAll "permits" (seq { 0 .. left.Length - 1 }) (fun pool ->
                Linear.sum users[pool] <== float left[pool] + added pool)

        let oneEach =
            Constraints.forAll "one option" (Seq.indexed contest.Undecided) (fun (index, peers) ->
                seq { 0 .. peers.Options[0].Length - 1 }
                |> Linear.sumBy (fun place -> takes[struct (index, place)])
                == float peers.Travelers.Count)

        Model.maximize (takes.Keys |> Linear.sumBy (fun key -> worth key * takes[key]))
        |> Model.over takes
        |> Model.subjectTo oneEach
        |> Model.subjectTo permits,
        permits

    /// HiGHS ships on every platform, which CLP does not, so the same bids give the same winners everywhere.
    let settings: Settings = { Settings.using Backend.Highs with Tolerance = 0.0 }

    /// A solver's whole number may be off by this much.
    [<Literal>]
    let private WholeTolerance = 1e-5

    /// By traveler: their option when the counts are rounded down. Peers are served in their order, so any who are
    /// left over are the last, and get nothing.
    let winners (contest: Contest) (keys: struct (int * int)[]) (counts: float[]) : int[] =
        let won = Array.copy contest.Settled
        let served = Array.zeroCreate<int> contest.Undecided.Length

        for struct (index, place), count in Array.zip keys counts do
            let peers = contest.Undecided[index]

            for _ in 1 .. int (count + WholeTolerance) do
                won[peers.Travelers[served[index]]] <- peers.Options[served[index]][place]
                served[index] <- served[index] + 1

        won
