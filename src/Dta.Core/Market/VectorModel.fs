namespace Dta.Core.Market

open System
open Dta.Core
open Dta.Core.Equilibrium

/// A figure for one cell or connector.
type IndexedFigure = { Index: int; Figure: float32 }

/// The network's junction options.
type JunctionTables =
    {
        MergesByCapacity: bool
        Junctions: Junction[]
        /// By cell: Junction.blocks.
        KeepsOrder: bool[]
        /// By cell: the connectors that enter it.
        Entering: int[][]
        /// By connector: Junction.priority.
        Priority: float32[]
        /// The connectors that leave in-order sources.
        Queued: int[]
    }

/// The part of the network that the routes use, numbered afresh. Connectors are in the order of the cells they leave.
type VectorNetwork =
    {
        Steps: int
        /// By cell. Limits are finite, so that no product is undefined.
        MaxFlow: float32[]
        MaxVehicles: float32[]
        WaveRatio: float32[]
        /// By step, then cell: 1 on green.
        Green: byte[]
        /// By step 0 .. T: the cells whose inflow limit is below their F.
        Restrictions: IndexedFigure[][]
        /// By step: the connectors that have a toll, in steps.
        Tolls: IndexedFigure[][]
        Rules: JunctionTables
        /// By cell, and one more.
        FirstConnector: int[]
        /// By connector: the cell that it enters.
        Into: int[]
        /// By node of the route tree.
        NodeConnector: int[]
        NodeNext: int[]
    }

/// A group's routes, and the equilibrium from which its candidates start.
type VectorGroup =
    {
        First: int
        /// By route, free ones first: its first node.
        Entries: int[]
        FreeCount: int
        /// The bottlenecks of the route after the free ones, if unsold permits are released to it.
        ReleasedVia: int[]
        /// By index: winners included.
        Demand: float32[]
        StepSizes: float32[]
        /// By index, then free route: its share of those who take no priced route.
        Shares: float32[]
        /// By index: all vehicles on the released route, or a huge number where it fills whatever its cap.
        ReleasedFlow: float32[]
    }

/// All that the quick evaluation of candidates needs, as plain data that can be sent to another machine.
type VectorModel =
    {
        Network: VectorNetwork
        Groups: VectorGroup[]
        WindowSteps: int
        Bottlenecks: int
        /// By pool.
        Capacity: int[]
        /// By timed offer: its group, the index of its step there, its route there, and its pools.
        TimedOfferGroup: int[]
        TimedOfferIndex: int[]
        TimedOfferRoute: int[]
        TimedOfferPools: int[][]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module VectorModel =
    [<Literal>]
    let MostFreeRoutes = 10

    /// Stands for no limit. Infinity would make some products undefined.
    [<Literal>]
    let Huge = 1e12

    /// The vehicles that being the quickest at one step counts as: enough to keep an unused route, behind used ones.
    [<Literal>]
    let private QuickestWeight = 1e-3

    /// A released route is full from this part of its cap on, which an equilibrium reaches only within its gap.
    [<Literal>]
    let private FullPart = 0.999

    /// The junction options of some cells and the connectors between them, under their new numbers.
    let private rulesOf (network: Network) (cells: int[]) (used: int[]) =
        let renumber (some: int[]) =
            some
            |> Array.map (fun cell -> Array.BinarySearch(cells, cell))
            |> Array.filter (fun number -> number >= 0)

        let numbers = Array.init used.Length id

        let entering =
            Linq.Enumerable.ToLookup(numbers, fun number -> network.To[used[number]])

        {
            MergesByCapacity = network.MergesByCapacity
            Junctions =
                Junction.ruled network
                |> Array.map (fun whole -> { Senders = renumber whole.Senders; Receivers = renumber whole.Receivers })
                |> Array.filter (fun part -> part.Senders.Length > 0 && part.Receivers.Length > 0)
            KeepsOrder = cells |> Array.map (Junction.blocks network)
            Entering = cells |> Array.map (fun cell -> Seq.toArray entering[cell])
            Priority = used |> Array.map (Junction.priority network >> min Huge >> float32)
            Queued =
                numbers
                |> Array.filter (fun number -> Junction.queuesDepartures network network.From[used[number]])
        }

    /// By step 0 .. T: the places among `cells` that have any `timed` figure, where `figure` gives one then.
    let private byStep (steps: int) (timed: Timed[][]) (cells: int[]) (figure: int -> int -> float option) =
        let concerned =
            Array.indexed cells |> Array.filter (fun (_, cell) -> timed[cell].Length > 0)

        Array.init (steps + 1) (fun step ->
            concerned
            |> Array.choose (fun (index, cell) ->
                figure cell step
                |> Option.map (fun value -> { Index = index; Figure = float32 (min Huge value) })))

    let internal networkOf (scenario: Scenario) (tree: RouteTree) : VectorNetwork =
        let network = scenario.Network

        let used =
            tree.Connector
            |> Array.skip 1
            |> Array.distinct
            |> Array.sortBy (fun k -> network.From[k], k)

        let ends =
            used
            |> Array.collect (fun connector -> [| network.From[connector]; network.To[connector] |])

        let cells = ends |> Array.distinct |> Array.sort
        let numbers = Array.zeroCreate (network.ConnectorCount + 1)
        used |> Array.iteri (fun number connector -> numbers[connector] <- number)

        let leaving =
            used |> Array.countBy (fun connector -> network.From[connector]) |> readOnlyDict

        let byCell (values: float[]) =
            cells |> Array.map (fun cell -> float32 (min Huge values[cell]))

        let green (at: int) =
            Network.isGreen network cells[at % cells.Length] (at / cells.Length)

        let count (cell: int) =
            if leaving.ContainsKey cell then leaving[cell] else 0

        {
            Steps = scenario.Steps
            MaxFlow = byCell network.MaxFlow
            MaxVehicles = byCell network.MaxVehicles
            WaveRatio = byCell network.WaveRatio
            Green = Array.init (scenario.Steps * cells.Length) (fun at -> if green at then 1uy else 0uy)
            Restrictions =
                byStep scenario.Steps network.Restrictions cells (fun cell step ->
                    Some(CellLimits.inflow network cell step)
                    |> Option.filter (fun limit -> limit < network.MaxFlow[cell]))
            Tolls =
                byStep scenario.Steps network.Tolls (Array.map (Array.get network.To) used) (fun cell step ->
                    Some(MoveCost.tollSteps scenario cell step)
                    |> Option.filter (fun toll -> toll > 0.0))
            Rules = rulesOf network cells used
            FirstConnector = cells |> Array.scan (fun first cell -> first + count cell) 0
            Into =
                used
                |> Array.map (fun connector -> Array.BinarySearch(cells, network.To[connector]))
            NodeConnector = tree.Connector |> Array.map (fun connector -> numbers[connector])
            NodeNext = tree.Next
        }

    /// The busiest free routes, and the unused ones that are the quickest at some step.
    let private usefulRoutes (group: Group) =
        let quickest =
            Array.init group.Demand.Length (fun at -> group.Free |> Array.minBy (fun route -> Route.cost route at))

        group.Free
        |> Array.map (fun route ->
            route,
            Array.sum route.Rates
            + QuickestWeight
              * Array.sumBy (fun other -> if other = route then 1.0 else 0.0) quickest)
        |> Array.filter (fun (route, weight) -> weight > 0.0 || route.Idle = Route.Kept)
        |> Array.sortByDescending snd
        |> Array.truncate MostFreeRoutes
        |> Array.map fst

    let private groupOf (group: Group) (free: Route[]) (via: int[]) (entries: int[]) =
        let byIndex (value: int -> float) =
            Array.init group.Demand.Length (value >> float32)

        let quickest (at: int) =
            free |> Array.minBy (fun route -> Route.cost route at)

        let shares (at: int) =
            match free |> Array.sumBy (fun route -> route.Rates[at]) with
            | 0.0 -> let best = quickest at in free |> Array.map (fun route -> if route = best then 1.0f else 0.0f)
            | total -> free |> Array.map (fun route -> float32 (route.Rates[at] / total))

        let releasedFlow (at: int) =
            let route = group.Priced[0]
            let full = route.Rates[at] >= FullPart * group.Cap[at]

            if full && Route.cost route at < Route.cost (quickest at) at then
                Huge
            else
                Route.vehicles route at

        {
            First = group.First
            Entries = entries
            FreeCount = free.Length
            ReleasedVia = via
            Demand =
                byIndex (fun at ->
                    group.Demand[at]
                    + (group.Priced |> Array.sumBy (fun route -> Route.assigned route at)))
            StepSizes =
                byIndex (fun at -> Math.Clamp(group.StepSizes[at], 0.25 * Group.FirstStepSize, Group.FirstStepSize))
            Shares = Array.init group.Demand.Length shares |> Array.concat
            ReleasedFlow = if via.Length > 0 then byIndex releasedFlow else [||]
        }

    /// The model whose candidates start from the equilibrium of `anchor`, on its routes.
    let around (round: Round) (anchor: Appraisal) : VectorModel =
        let setup, groups = round.Setup, anchor.Traffic.Groups
        let bidFor = round.TimedOffers |> Array.map _.Offer |> Set
        let free = Array.map usefulRoutes groups

        let offers =
            setup.Cohorts
            |> Array.mapi (fun index cohort ->
                let trip = setup.Trips[cohort.Trip]

                trip.Offers
                |> Array.filter (fun offer ->
                    bidFor.Contains offer
                    || (offer = trip.Offers[0] && groups[index].Cap.Length > 0)))

        let routes =
            free
            |> Array.mapi (fun index routes ->
                let priced = if index < offers.Length then offers[index] else [||]

                Array.append
                    (routes |> Array.map _.Connectors)
                    (priced |> Array.map (fun offer -> setup.Offers[offer].Connectors)))

        let tree = RouteTree.ofRoutes (Array.concat routes)
        let firstRoute = routes |> Array.scan (fun first some -> first + some.Length) 0

        let cohortOf (timedOffer: TimedOffer) =
            setup.CohortOf(setup.Offers[timedOffer.Offer].Trip, timedOffer.Step)

        let vectorGroup (index: int) (group: Group) =
            let via = if group.Cap.Length > 0 then setup.Offers[offers[index][0]].Via else [||]
            groupOf group free[index] via (Array.sub tree.Entry firstRoute[index] routes[index].Length)

        {
            Network = networkOf setup.Scenario tree
            Groups = Array.mapi vectorGroup groups
            WindowSteps = setup.WindowSteps
            Bottlenecks = setup.Bottlenecks.Length
            Capacity = round.Capacity
            TimedOfferGroup = Array.map cohortOf round.TimedOffers
            TimedOfferIndex =
                round.TimedOffers
                |> Array.map (fun timedOffer -> timedOffer.Step + 1 - groups[cohortOf timedOffer].First)
            TimedOfferRoute =
                round.TimedOffers
                |> Array.map (fun timedOffer ->
                    free[cohortOf timedOffer].Length
                    + Array.IndexOf(offers[cohortOf timedOffer], timedOffer.Offer))
            TimedOfferPools = round.TimedOffers |> Array.map _.Pools
        }

    /// The cost of one loading of a full vector of candidates, roughly in the units of Appraisal.Work.
    let work (model: VectorModel) : float =
        let network = model.Network
        float network.Steps * float (network.NodeNext.Length + 3 * network.Into.Length)
