module Dta.Core.Tests.ClearingTests

open System
open Dta.Core.Market
open Dta.Core.Modeling
open Xunit
open FsCheck
open FsCheck.FSharp


/// The permits of each pool, and each traveler's options as (pools, cents).
type Sale = { Permits: int[]; Wishes: (int[] * int)[][] }

let private auctionOf (sale: Sale) : Auction =
    let options = Array.concat sale.Wishes
    let bundles = options |> Array.map fst |> Array.distinct

    {
        Permits = sale.Permits
        Bundles = bundles
        FirstOption = sale.Wishes |> Array.scan (fun first some -> first + some.Length) 0
        Bundle = options |> Array.map (fun (pools, _) -> Array.findIndex ((=) pools) bundles)
        Cents = Array.map snd options
    }

let private clear (sale: Sale) =
    Clearing.clear (Random 1) (auctionOf sale)

/// Small ranges of values make ties, and the largest is that of a bid.
let private sales (largestBundle: int) =
    gen {
        let! permits =
            Gen.choose (1, 4)
            |> Gen.bind (fun pools -> Gen.arrayOfLength pools (Gen.choose (1, 2)))

        let! most = Gen.elements [ 2; 12; 500; 100_000_000 ]

        let bundle =
            Gen.map2 (fun size pools -> Array.truncate size pools |> Array.sort) (Gen.choose (1, largestBundle))
            <| Gen.shuffle [| 0 .. permits.Length - 1 |]

        let options =
            Gen.choose (0, 3)
            |> Gen.bind (fun count -> Gen.arrayOfLength count (Gen.zip bundle (Gen.choose (0, most))))

        let! wishes =
            Gen.choose (1, 7) |> Gen.bind (fun count -> Gen.arrayOfLength count options)

        return { Permits = permits; Wishes = wishes }
    }

let private withoutOne (sale: Sale) =
    Seq.init sale.Wishes.Length (fun traveler -> { sale with Wishes = Array.removeAt traveler sale.Wishes })

let private forAll (largestBundle: int) (holds: Sale -> unit) =
    let config =
        Config.QuickThrowOnFailure.WithMaxTest(150).WithReplay(12UL, 35UL).WithQuietOnSuccess true

    Check.One(config, Prop.forAll (Arb.fromGenShrink (sales largestBundle, withoutOne)) holds)

/// The highest total value, by trying every allocation.
let private bruteForce (sale: Sale) =
    let take (left: int list, value: int64) (pools: int[], cents: int) =
        left
        |> List.mapi (fun pool permits -> if Array.contains pool pools then permits - 1 else permits),
        value + int64 cents

    let extend (partials: (int list * int64) list) (options: (int[] * int)[]) =
        partials
        |> List.collect (fun partial -> partial :: [ for option in options -> take partial option ])
        |> List.filter (fun (left, _) -> List.min left >= 0)

    sale.Wishes
    |> Array.fold extend [ List.ofArray sale.Permits, 0L ]
    |> List.map snd
    |> List.max

let private charge (auction: Auction) (cleared: Cleared) (option: int) =
    Auction.poolsOf auction option
    |> Array.sumBy (fun pool -> int64 cleared.PriceCents[pool])

let private assertRulesHold (auction: Auction) (cleared: Cleared) =
    let left = Auction.left auction cleared.Won
    Assert.All(Array.zip left cleared.PriceCents, fun (left, price) -> Assert.True(left = 0 || (left > 0 && price = 0)))

    for traveler, option in Array.indexed cleared.Won do
        Assert.InRange(charge auction cleared option, 0L, int64 (Auction.centsOf auction option))

        if option = Auction.Nothing then
            for missed in auction.FirstOption[traveler] .. auction.FirstOption[traveler + 1] - 1 do
                Assert.Contains(Auction.poolsOf auction missed, fun pool -> left[pool] = 0)
        else
            Assert.InRange(option, auction.FirstOption[traveler], auction.FirstOption[traveler + 1] - 1)

[<Theory; InlineData 1; InlineData 3>]
let ``The total value is the highest, and the rules hold`` (largestBundle: int) =
    forAll largestBundle (fun sale ->
        let auction, cleared = auctionOf sale, clear sale
        Assert.Equal(bruteForce sale, Auction.value auction cleared.Won)
        Assert.True(cleared.BoundCents >= float (bruteForce sale) - 1e-3)
        assertRulesHold auction cleared)

[<Fact>]
let ``With one pool to an option, each winner pays the value that the others lose`` () =
    forAll 1 (fun sale ->
        let auction, cleared = auctionOf sale, clear sale

        for option, others in Seq.zip cleared.Won (withoutOne sale) do
            let theirs = bruteForce sale - int64 (Auction.centsOf auction option)
            Assert.Equal(bruteForce others - theirs, charge auction cleared option))

[<Fact>]
let ``With one pool to an option, no misreported amount leaves a bidder better off`` () =
    forAll 1 (fun sale ->
        let truth = auctionOf sale

        let gain (told: (int[] * int)[]) =
            let cleared = clear { sale with Wishes = Array.updateAt 0 told sale.Wishes }

            int64 (Auction.centsOf truth cleared.Won[0])
            - charge truth cleared cleared.Won[0]

        let honest, random = gain sale.Wishes[0], Random(Array.fold (^^^) 0 truth.Cents)

        // Only the others' amounts are thresholds, so the lies are those and their neighbours.
        let lie (pools: int[], _: int) =
            pools, max 0 (Array.randomChoiceWith random truth.Cents + random.Next(-1, 2))

        for _ in 1..3 do
            Assert.True(gain (Array.map lie sale.Wishes[0]) <= honest))

[<Fact>]
let ``With one pool to an option, a loser must beat the value of a pool's last permit`` () =
    forAll 1 (fun sale ->
        for pool, cents in Array.indexed (Clearing.entryCents (auctionOf sale) (clear sale)) do
            let cleared = clear sale
            let auction = auctionOf sale

            let winners =
                Array.zip sale.Wishes cleared.Won |> Array.filter (snd >> (<>) Auction.Nothing)

            let fewer = Array.updateAt pool (sale.Permits[pool] - 1) sale.Permits
            let after = bruteForce { Permits = fewer; Wishes = Array.map fst winners }
            Assert.Equal(float (Auction.value auction cleared.Won - after), cents))

[<Fact>]
let ``Three who each want two of three permits make the program fractional, and the loss is known`` () =
    let wishes =
        [| [| [| 0; 1 |], 100 |]; [| [| 1; 2 |], 100 |]; [| [| 0; 2 |], 110 |] |]

    let cleared = clear { Permits = [| 1; 1; 1 |]; Wishes = wishes }
    Assert.Equal<int>([| Auction.Nothing; Auction.Nothing; 2 |], cleared.Won)
    Assert.Equal(155.0, cleared.BoundCents, 3)
    Assert.Equal<int>([| 55; 0; 55 |], cleared.PriceCents)

[<Fact>]
let ``A fractional round that is too large to search is filled with the best that fit`` () =
    let triangle (first: int) =
        [|
            for one, other, cents in [ 0, 1, 100; 1, 2, 100; 0, 2, 110 ] ->
                [| [| first + one; first + other |], cents |]
        |]

    let sale =
        { Permits = Array.create 180 1; Wishes = Array.collect triangle [| 0..3..179 |] }

    Assert.Equal(60L * 110L, Auction.value (auctionOf sale) (clear sale).Won)

[<Fact>]
let ``A pool with a price is filled, though all would as soon go elsewhere`` () =
    let cleared =
        clear { Permits = [| 400; 200 |]; Wishes = Array.create 400 [| [| 0 |], 5; [| 1 |], 12 |] }

    Assert.Equal<int>([| 0; 7 |], cleared.PriceCents)
    Assert.Equal(200, cleared.Won |> Array.sumBy (fun option -> option % 2))

[<Fact>]
let ``Of equal options a traveler gets the first, which is the smallest shift`` () =
    let wishes = [| [| [| 0 |], 5; [| 1 |], 5; [| 2 |], 5 |] |]
    Assert.Equal<int>([| 0 |], (clear { Permits = [| 1; 1; 1 |]; Wishes = wishes }).Won)

[<Fact>]
let ``A tie between unlike travelers goes by lot`` () =
    // The first two tie for pool 0. The second could take pool 1 from the third, but that is not their first option.
    let wishes = [| [| [| 0 |], 5 |]; [| [| 0 |], 5; [| 1 |], 3 |]; [| [| 1 |], 3 |] |]

    let loser (seed: int) =
        (Clearing.clear (Random seed) (auctionOf { Permits = [| 1; 1 |]; Wishes = wishes })).Won
        |> Array.findIndex ((=) Auction.Nothing)

    Assert.Equal<int>([ 0; 1 ], List.init 12 loser |> List.distinct |> List.sort)

[<Fact>]
let ``A shift's cost is rounded up to a cent, but not for the error of a product`` () =
    let bid =
        { FlexibleBids.inflexible { Trip = 0; Step = 100; Offers = [||]; Cents = [||] } with
            EarlyCentsPerStep = 0.07
            LateCentsPerStep = 0.3
        }

    // 100 × 0.07 is 7.000000000000001.
    Assert.Equal<int64>([ 7L; 0L; 1L; 2L ], List.map (FlexibleBids.shiftCents bid) [ 0; 100; 101; 104 ])

/// The winner program with every option in it, by another solver.
let private wholeProgram (auction: Auction) =
    let options = [| 0 .. auction.Cents.Length - 1 |]
    let takes = Decisions.nonNegative "takes" options
    let count (some: seq<int>) = some |> Linear.sumBy takes.At

    Model.maximize (
        options
        |> Linear.sumBy (fun option -> float auction.Cents[option] * takes[option])
    )
    |> Model.over takes
    |> Model.subjectTo (
        Constraints.forAll "one" (Array.pairwise auction.FirstOption) (fun (first, past) ->
            count (seq { first .. past - 1 }) <== 1.0)
    )
    |> Model.subjectTo (
        Constraints.forAll "permits" (Array.indexed auction.Permits) (fun (pool, permits) ->
            count (options |> Array.filter (Auction.poolsOf auction >> Array.contains pool))
            <== float permits)
    )
    |> Solver.solve (Settings.using Backend.Glop)

[<Theory; InlineData(1, 1); InlineData(2, 2); InlineData(3, 3)>]
let ``A large auction has the value of the whole program`` (seed: int) (largestBundle: int) =
    let random = Random seed

    let option (_: int) =
        [| 0..19 |]
        |> Array.randomSampleWith random (random.Next(1, largestBundle + 1))
        |> Array.sort,
        random.Next 400

    let sale =
        {
            Permits = Array.init 20 (fun _ -> random.Next(5, 60))
            Wishes = Array.init 1200 (fun _ -> Array.init 4 option)
        }

    let auction, cleared = auctionOf sale, clear sale
    let most = (wholeProgram auction).Objective
    Assert.Equal(most, cleared.BoundCents, 2)

    Assert.InRange(
        float (Auction.value auction cleared.Won),
        (if largestBundle = 1 then 1.0 else 0.999) * most - 0.01,
        most + 0.01
    )

    assertRulesHold auction cleared
