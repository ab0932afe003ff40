namespace Dta.Core.Market

open Dta.Core
open Dta.Core.Equilibrium

/// A set of cells that take a permit.
type Bottleneck =
    {
        Cells: int[]
        /// By window: a number, or Permits.Unlimited.
        Permits: int[]
    }

module Permits =
    /// Stands for a window that is not priced: the road is open to all who leave in it.
    [<Literal>]
    let Unlimited = System.Int32.MaxValue

    /// The most that a proposal gives a window.
    [<Literal>]
    let Most = 1e9

/// A route that takes permits.
type Offer =
    {
        Trip: int
        /// The bottlenecks that it crosses, in rising order.
        Via: int[]
        Connectors: int[]
    }

/// An OD pair as the market sees it.
[<ReferenceEquality>]
type Trip =
    {
        Origin: int
        /// An index into Scenario.Sinks.
        Destination: int
        /// The forecast, by departure step.
        Demand: float[]
        /// Indices into MarketSetup.Offers, quickest first.
        Offers: int[]
        /// Whether the first offer is the pair's quickest route, to which unsold permits may be released.
        QuickestIsPriced: bool
    }

/// Those of one trip who leave in one period: a run of windows in which the same bottlenecks are priced.
[<ReferenceEquality>]
type Cohort =
    {
        Trip: int
        FirstStep: int
        LastStep: int
        /// The quickest ways that avoid the priced bottlenecks.
        OpenWays: QuickestWays
        /// The quickest few such routes; none if the pair cannot avoid them.
        FreeRoutes: int[][]
        /// Whether their quickest route takes a permit.
        NeedsPermit: bool
    }

/// What is for sale, before any bid.
[<ReferenceEquality>]
type MarketSetup =
    {
        Scenario: Scenario
        Bottlenecks: Bottleneck[]
        WindowSteps: int
        ValueOfTimePerHour: float
        Trips: Trip[]
        Offers: Offer[]
        /// By window.
        PeriodOf: int[]
        /// By trip, then period.
        Cohorts: Cohort[]
        /// By pool.
        Permits: int[]
    }

    member this.Windows: int =
        (this.Scenario.Steps + this.WindowSteps - 1) / this.WindowSteps

    /// The permits of one bottleneck in one window are a pool.
    member this.PoolCount: int = this.Bottlenecks.Length * this.Windows

    member this.Pool(bottleneck: int, step: int) : int =
        step / this.WindowSteps * this.Bottlenecks.Length + bottleneck

    member this.CohortOf(trip: int, step: int) : int =
        trip * (Array.last this.PeriodOf + 1) + this.PeriodOf[step / this.WindowSteps]

    /// The pools from which one who takes the offer at this step needs a permit.
    member this.PoolsOf(offer: int, step: int) : int[] =
        this.Offers[offer].Via
        |> Array.map (fun bottleneck -> this.Pool(bottleneck, step))
        |> Array.filter (fun pool -> this.Permits[pool] <> Permits.Unlimited)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module MarketSetup =
    [<Literal>]
    let RoutesConsidered = 20

    /// Routes that tie with the last one considered count too, up to this many in all.
    [<Literal>]
    let MostRoutesWithTies = 200

    let private considered (routes: seq<int[]>) =
        let taken = ResizeArray<int[]>()
        use next = routes.GetEnumerator()

        while taken.Count < MostRoutesWithTies
              && next.MoveNext()
              && (taken.Count < RoutesConsidered
                  || next.Current.Length = taken[taken.Count - 1].Length) do
            taken.Add next.Current

        taken.ToArray()

    /// By pair of the demand, in the order of the trips: its quickest routes. They do not depend on what is priced.
    let quickestRoutes (scenario: Scenario) : int[][][] =
        Group.demands scenario (fun row -> row.Start >= 0)
        |> Array.map (fun (pair, _, _) ->
            let { From = origin; To = destination } = scenario.Pairs[pair]

            QuickestRoutes.between scenario.Network scenario.Ways[destination] origin scenario.Sinks[destination]
            |> considered)

    let private tripsOf (scenario: Scenario) (routes: int[][][]) (bottlenecks: Bottleneck[]) =
        let network = scenario.Network
        let owners = Array.create network.CellCount []
        let offers = ResizeArray<Offer>()

        for index, bottleneck in Array.indexed bottlenecks do
            for cell in bottleneck.Cells do
                owners[cell] <- index :: owners[cell]

        let viaOf (route: int[]) =
            route
            |> Array.fold (fun via connector -> owners[network.To[connector]] @ via) owners[network.From[route[0]]]
            |> List.distinct
            |> List.sort
            |> List.toArray

        let trip (index: int) (pair: int, first: int, rates: float[]) =
            let before = offers.Count
            let demand = Array.zeroCreate scenario.Steps
            rates.CopyTo(demand, first - 1)

            for via, route in
                routes[index]
                |> Array.map (fun route -> viaOf route, route)
                |> Array.distinctBy fst do
                if via.Length > 0 then
                    offers.Add { Trip = index; Via = via; Connectors = route }

            {
                Origin = scenario.Pairs[pair].From
                Destination = scenario.Pairs[pair].To
                Demand = demand
                Offers = [| before .. offers.Count - 1 |]
                QuickestIsPriced = routes[index].Length > 0 && (viaOf routes[index].[0]).Length > 0
            }

        let trips = Group.demands scenario (fun row -> row.Start >= 0) |> Array.mapi trip
        trips, offers.ToArray()

    /// By trip: its ways and first routes while the bottlenecks that `priced` marks are shut.
    let private openRoutes (scenario: Scenario) (bottlenecks: Bottleneck[]) (trips: Trip[]) (priced: bool[]) =
        let closed = Array.zeroCreate scenario.Network.CellCount

        for bottleneck, isPriced in Array.zip bottlenecks priced do
            for cell in bottleneck.Cells do
                closed[cell] <- closed[cell] || isPriced

        let network = QuickestRoutes.avoiding closed scenario.Network
        let ways = scenario.Sinks |> Array.map (QuickestWays.towards network)

        trips
        |> Array.map (fun trip ->
            let towards = ways[trip.Destination]
            towards, Group.firstRoutes network towards trip.Origin scenario.Sinks[trip.Destination])

    /// `create`, for a caller that tries many markets on the scenario's `quickestRoutes`.
    let onRoutes
        (routes: int[][][])
        (scenario: Scenario)
        (bottlenecks: Bottleneck[])
        (windowSteps: int)
        (valueOfTime: float)
        : MarketSetup =
        let trips, offers = tripsOf scenario routes bottlenecks

        let permits =
            Array.init ((scenario.Steps + windowSteps - 1) / windowSteps) (fun window ->
                bottlenecks |> Array.map (fun bottleneck -> bottleneck.Permits[window]))

        let priced = permits |> Array.map (Array.map ((<>) Permits.Unlimited))

        let periodOf =
            Array.pairwise priced
            |> Array.scan (fun period (before, after) -> if before = after then period else period + 1) 0

        let opened =
            Array.distinct priced
            |> Array.map (fun some -> some, openRoutes scenario bottlenecks trips some)
            |> readOnlyDict

        let cohortsIn (windows: int[]) =
            opened[priced[windows[0]]]
            |> Array.mapi (fun trip (ways, free) ->
                {
                    Trip = trip
                    FirstStep = windows[0] * windowSteps
                    LastStep = min scenario.Steps ((Array.last windows + 1) * windowSteps) - 1
                    OpenWays = ways
                    FreeRoutes = free
                    NeedsPermit =
                        trips[trip].QuickestIsPriced
                        && offers[trips[trip].Offers[0]].Via |> Array.exists (Array.get priced[windows[0]])
                })

        {
            Scenario = scenario
            Bottlenecks = bottlenecks
            WindowSteps = windowSteps
            ValueOfTimePerHour = valueOfTime
            Trips = trips
            Offers = offers
            PeriodOf = periodOf
            Cohorts =
                Array.init periodOf.Length id
                |> Array.groupBy (Array.get periodOf)
                |> Array.map (snd >> cohortsIn)
                |> Array.transpose
                |> Array.concat
            Permits = Array.concat permits
        }

    let create (scenario: Scenario) (bottlenecks: Bottleneck[]) (windowSteps: int) (valueOfTime: float) : MarketSetup =
        onRoutes (quickestRoutes scenario) scenario bottlenecks windowSteps valueOfTime
