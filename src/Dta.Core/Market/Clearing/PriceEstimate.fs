/// A first guess at the clearing prices, so that the linear program needs only the travelers who are near a tie.
///
/// If travelers choose by a logit rule, the program's dual is smooth in the prices:
/// sum of permits * price + spread * sum over travelers of log (sum of exp (surplus / spread)).
/// Newton's method follows its minimum while the spread shrinks. The guess decides the speed, and never the prices.
module internal Dta.Core.Market.PriceEstimate

open System

/// In cents. Values are whole cents, so at this spread only ties are still split.
[<Literal>]
let private LastSpread = 0.1

[<Literal>]
let private Shrinkage = 0.25

/// An option this many spreads behind the best has a share below 0.0001.
[<Literal>]
let private FarBehind = 9.0

/// A part of a permit added to each pool. Where a range of prices clears, it draws the guess to the low end.
[<Literal>]
let private SparePermit = 0.2

/// In spreads: about the longest step where demand does not respond, and the step that ends a stage.
[<Literal>]
let private LongStep = 4.0

[<Literal>]
let private ShortStep = 0.3

[<Literal>]
let private MostNewtonSteps = 15

[<Literal>]
let private MostConjugateSteps = 25

/// The conjugate gradients end when the squared residual has fallen to this part.
[<Literal>]
let private ResidualPart = 1e-3

/// The logit choices at some prices. It keeps the shares of the travelers who are split, which give the Hessian.
[<Sealed>]
type private Choices(auction: Auction) =
    let shares = Array.zeroCreate<float> auction.Cents.Length
    let bundles = Array.zeroCreate<int> auction.Cents.Length
    /// By split traveler: where their shares end.
    let ends = ResizeArray<int>()
    let demand = Array.zeroCreate<float> auction.Bundles.Length
    let variance = Array.zeroCreate<float> auction.Bundles.Length

    let byPool (byBundle: float[]) =
        let sums = Array.zeroCreate<float> auction.Permits.Length

        for bundle in 0 .. byBundle.Length - 1 do
            for pool in auction.Bundles[bundle] do
                sums[pool] <- sums[pool] + byBundle[bundle]

        sums

    /// Adds one traveler's shares, and returns their term of the dual.
    member private _.Choose(traveler: int, prices: float[], spread: float) : float =
        let best =
            Auction.surplus auction prices (Auction.favourite auction prices traveler)

        let start = if ends.Count = 0 then 0 else ends[ends.Count - 1]
        let mutable next = start
        let mutable total = if best < FarBehind * spread then exp (-best / spread) else 0.0

        for option in auction.FirstOption[traveler] .. auction.FirstOption[traveler + 1] - 1 do
            let behind = best - Auction.surplus auction prices option

            if behind < FarBehind * spread then
                shares[next] <- exp (-behind / spread)
                bundles[next] <- auction.Bundle[option]
                total <- total + shares[next]
                next <- next + 1

        for at in start .. next - 1 do
            shares[at] <- shares[at] / total
            demand[bundles[at]] <- demand[bundles[at]] + shares[at]
            variance[bundles[at]] <- variance[bundles[at]] + shares[at] * (1.0 - shares[at])

        if total > 1.0 then
            ends.Add next

        best + spread * log total

    /// Moves to these prices, and returns the dual there.
    member this.At(prices: float[], spread: float) : float =
        let bundlePrices = Auction.byBundle auction prices
        let mutable dual = 0.0
        ends.Clear()
        Array.Clear demand
        Array.Clear variance

        for traveler in 0 .. auction.Travelers - 1 do
            dual <- dual + this.Choose(traveler, bundlePrices, spread)

        Array.fold2 (fun sum permits price -> sum + (float permits + SparePermit) * price) dual auction.Permits prices

    member _.ExcessDemand: float[] =
        Array.map2 (fun wanted permits -> wanted - float permits - SparePermit) (byPool demand) auction.Permits

    /// About the diagonal of the Hessian, for steps measured in spreads.
    member _.Variance: float[] = byPool variance

    /// The Hessian times a step that is measured in spreads: by pool, the demand that the step drives away.
    member _.Response(step: float[]) : float[] =
        let rise = Auction.byBundle auction step
        let lost = Array.zeroCreate<float> rise.Length
        let mutable start = 0

        for past in ends do
            let mutable mean = 0.0

            for at in start .. past - 1 do
                mean <- mean + shares[at] * rise[bundles[at]]

            for at in start .. past - 1 do
                lost[bundles[at]] <- lost[bundles[at]] + shares[at] * (rise[bundles[at]] - mean)

            start <- past

        byPool lost

let private dot (a: float[]) (b: float[]) =
    Array.fold2 (fun sum x y -> sum + x * y) 0.0 a b

let private along (start: float[]) (length: float) (direction: float[]) =
    Array.map2 (fun x y -> x + length * y) start direction

/// The damped Newton step in spreads, by conjugate gradients. A pool that is free and has permits to spare stays free.
let private newtonStep (choices: Choices) (prices: float[]) =
    let excess = choices.ExcessDemand

    let damping =
        excess |> Array.map (fun gap -> (abs gap + Auction.TieCents) / LongStep)

    let scale =
        Array.map2 (+) choices.Variance damping
        |> Array.mapi (fun pool diagonal -> if prices[pool] > 0.0 || excess[pool] > 0.0 then 1.0 / diagonal else 0.0)

    let mutable step = Array.zeroCreate prices.Length
    let mutable residual = excess
    let mutable direction = Array.map2 (*) scale residual
    let mutable size = dot direction residual
    let mutable made = 0
    let enough = ResidualPart * size

    while size > enough && made < MostConjugateSteps do
        let response =
            Array.map2 (+) (choices.Response direction) (Array.map2 (*) damping direction)

        let length = size / dot direction response
        step <- along step length direction
        residual <- along residual -length response
        let scaled = Array.map2 (*) scale residual
        direction <- along scaled (dot scaled residual / size) direction
        size <- dot scaled residual
        made <- made + 1

    step

/// The prices that minimise the dual at one spread, roughly.
let private settle (choices: Choices) (start: float[]) (spread: float) =
    let mutable prices = start
    let mutable dual = choices.At(prices, spread)
    let mutable step = newtonStep choices prices
    let mutable tries = 0

    while tries < MostNewtonSteps do
        let next = along prices spread step |> Array.map (max 0.0)

        let short =
            Array.forall2 (fun before after -> abs (after - before) < ShortStep * spread) prices next

        tries <- if short then MostNewtonSteps else tries + 1

        if short then
            prices <- next
        else
            match choices.At(next, spread) with
            | lower when lower < dual ->
                prices <- next
                dual <- lower
                step <- newtonStep choices prices
            | _ -> step <- step |> Array.map (fun move -> 0.5 * move)

    prices

/// By pool, in cents.
let guess (auction: Auction) : float[] =
    let widest = Shrinkage * float (Array.fold max 0 auction.Cents)

    LastSpread
    |> List.unfold (fun spread -> if spread > max LastSpread widest then None else Some(spread, spread / Shrinkage))
    |> List.rev
    |> List.fold (settle (Choices auction)) (Array.zeroCreate auction.Permits.Length)
