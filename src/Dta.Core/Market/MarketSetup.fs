namespace Dta.Core.Market

open Dta.Core
open Dta.Core.Equilibrium

/// A set of cells with a number of permits for each window.
type Bottleneck = { Cells: int[]; Capacity: int }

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
        /// The quickest ways that avoid every bottleneck.
        OpenWays: QuickestWays
        /// The quickest few such routes; none if the pair cannot avoid the bottlenecks.
        FreeRoutes: int[][]
        /// Indices into MarketSetup.Offers, quickest first.
        Offers: int[]
        /// Whether the first offer is the pair's quickest route, to which unsold permits may be released.
        QuickestIsPriced: bool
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
    }

    member this.Windows: int =
        (this.Scenario.Steps + this.WindowSteps - 1) / this.WindowSteps

    /// The permits of one bottleneck in one window are a pool.
    member this.PoolCount: int = this.Bottlenecks.Length * this.Windows

    member this.Pool(bottleneck: int, step: int) : int =
        step / this.WindowSteps * this.Bottlenecks.Length + bottleneck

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

    let create (scenario: Scenario) (bottlenecks: Bottleneck[]) (windowSteps: int) (valueOfTime: float) : MarketSetup =
        let network = scenario.Network
        let owners = Array.create network.CellCount []

        for index, bottleneck in Array.indexed bottlenecks do
            for cell in bottleneck.Cells do
                owners[cell] <- index :: owners[cell]

        let viaOf (route: int[]) =
            Seq.append [ network.From[route[0]] ] (route |> Seq.map (fun connector -> network.To[connector]))
            |> Seq.collect (fun cell -> owners[cell])
            |> Seq.distinct
            |> Seq.sort
            |> Seq.toArray

        let unpriced =
            QuickestRoutes.avoiding (owners |> Array.map (List.isEmpty >> not)) network

        let openWays = scenario.Sinks |> Array.map (QuickestWays.towards unpriced)
        let offers = ResizeArray<Offer>()

        let trip (index: int) (pair: int, first: int, rates: float[]) =
            let { From = origin; To = destination } = scenario.Pairs[pair]
            let sink = scenario.Sinks[destination]

            let routes =
                considered (QuickestRoutes.between network scenario.Ways[destination] origin sink)

            let before = offers.Count
            let demand = Array.zeroCreate scenario.Steps
            rates.CopyTo(demand, first - 1)

            for via, route in routes |> Array.map (fun route -> viaOf route, route) |> Array.distinctBy fst do
                if via.Length > 0 then
                    offers.Add { Trip = index; Via = via; Connectors = route }

            {
                Origin = origin
                Destination = destination
                Demand = demand
                OpenWays = openWays[destination]
                FreeRoutes = Group.firstRoutes unpriced openWays[destination] origin sink
                Offers = [| before .. offers.Count - 1 |]
                QuickestIsPriced = routes.Length > 0 && (viaOf routes[0]).Length > 0
            }

        let trips = Group.demands scenario (fun row -> row.Start >= 0) |> Array.mapi trip

        {
            Scenario = scenario
            Bottlenecks = bottlenecks
            WindowSteps = windowSteps
            ValueOfTimePerHour = valueOfTime
            Trips = trips
            Offers = offers.ToArray()
        }
