namespace Dta.Core.Rolling

open Dta.Core
open Dta.Core.Regions

/// What the controller means to do from Step on.
type Intent =
    {
        Step: int
        /// By step ahead, over the whole forecast, then by arc.
        Shares: float32[][]
        /// By step ahead, 0 .. lookahead, then by slot: the smoothed cost from there on. Empty before the first round.
        Costs: float32[][]
        Team: IRegionTeam
    }

/// Steps 3 to 5 of section 6.4: simulate, brief the regions, and take their turn shares.
type Control(layout: RegionLayout, settings: RollingSettings) =
    /// The weight of the newest marginal costs, which jump whenever a queue forms or clears.
    static let smoothing = 0.3f

    /// Traffic or demand that is off by more than this part is news. Ordinary rounds absorb less.
    static let surprise = 0.2

    let scenario, streams, lookahead =
        layout.Scenario, layout.Streams, settings.Lookahead

    let marginal = settings.Penalty = ExitPenalty.MarginalCost
    let edges = Array.init layout.Regions.Length (Interface.create layout)

    let choosing =
        [| 0 .. streams.Cell.Length - 1 |]
        |> Array.filter (RegionLayout.hasChoice streams)

    /// A region's flows below this are its solver's noise, and say nothing about shares.
    let noise = float32 (2e-4 * layout.UsualFlow)

    let freeFlow =
        (streams.Destination, streams.Cell)
        ||> Array.map2 (fun sink cell -> float32 scenario.Ways[sink].Moves[cell])

    let quickest =
        Array.init layout.Tail.Length (fun arc -> if streams.FirstArc[layout.Tail[arc]] = arc then 1f else 0f)

    let length = Control.ForecastLength(scenario, settings)

    /// A marginal cost needs to see the queue that a vehicle will join, and some time after it. Where trips are
    /// short, queues easily outlast three of them.
    static member ForecastLength(scenario: Scenario, settings: RollingSettings) : int =
        let longest =
            scenario.Pairs
            |> Array.fold (fun most pair -> max most scenario.Ways[pair.To].Moves[pair.From]) 0

        if settings.Penalty = ExitPenalty.MarginalCost then
            max (3 * min longest scenario.Steps) (max 64 (settings.Lookahead + 8))
        else
            settings.Lookahead + 1

    /// The steps of the forecast.
    member _.Length: int = length

    /// Rounds for an ordinary step, and for the first or one that brings news.
    member _.Rounds(news: bool) : int =
        match marginal, news with
        | false, _ -> 1
        | true, false -> 2
        | true, true -> 16

    member _.Start(team: IRegionTeam) : Intent =
        { Step = 0; Shares = Array.create length quickest; Costs = [||]; Team = team }

    /// The costs over the lookahead. Shares beyond it, which no region plans, drift towards the cheapest way.
    member private _.Sweep(frames: Frame[], shares: float32[][]) : Onward[] =
        let pass, kept =
            ExitCosts(scenario.Network, streams), Array.zeroCreate (lookahead + 1)

        let mutable later = freeFlow

        for ahead in length - 1 .. -1 .. 0 do
            let onward =
                if marginal then
                    pass.Marginal(frames[ahead], later)
                else
                    pass.Quickest(frames[ahead], later)

            later <- onward.BySlot

            if ahead <= lookahead then
                kept[ahead] <- onward

            if marginal && ahead >= lookahead then
                for slot in choosing do
                    ShareUpdate.drift shares[ahead] onward.ByArc streams.FirstArc[slot] (streams.FirstArc[slot + 1] - 1)

        kept

    member private _.Brief
        (edge: Interface, now: Conditions, elapsed: int, frames: Frame[], costs: float32[][], departures: float32[][])
        =
        let slots, cells = edge.Region.Slots, edge.Region.Cells

        let inline table (items: int[]) (value: int -> int -> float32) =
            let rows = Array.zeroCreate<float32>(items.Length * lookahead)

            for k in 0 .. items.Length - 1 do
                for t in 0 .. lookahead - 1 do
                    rows[k * lookahead + t] <- value items[k] t

            rows

        {
            Step = now.Step
            Elapsed = elapsed
            Vehicles = slots |> Array.map (fun slot -> float32 now.Vehicles[slot])
            FinalCosts = slots |> Array.map (Array.get costs[lookahead])
            Departures = table edge.Sources (fun slot t -> if isNull departures[slot] then 0f else departures[slot][t])
            Imports = table edge.Imports (fun arc t -> float32 (Forecast.flow streams frames[t] layout.Tail[arc] arc))
            ExitCosts =
                table edge.Exits (fun arc t ->
                    if streams.Target[arc] < 0 then 0f else costs[t + 1][streams.Target[arc]])
            RoomBeyond = table edge.Beyond (fun cell t -> FlowProgram.toLimit frames[t].Room[cell])
            MostOutflow =
                table cells (fun cell t -> FlowProgram.toLimit (CellLimits.outflowOnGreen frames[t].Network cell))
            MostInflow =
                table cells (fun cell t ->
                    FlowProgram.toLimit (CellLimits.inflow frames[t].Network cell frames[t].Step))
        }

    /// (6-1) on a region's report. Where it sends nobody, the published form takes the quickest way.
    member private _.Adopt(edge: Interface, report: float32[], onward: Onward[], shares: float32[][]) : unit =
        let proposed = Array.zeroCreate<float32> edge.Choices.Length
        let mutable row = 0

        while row < edge.Choices.Length do
            let first = edge.Choices[row]
            let count = streams.FirstArc[layout.Tail[first] + 1] - first
            let last = first + count - 1

            for t in 0 .. lookahead - 1 do
                let mutable total = 0f

                for option in 0 .. count - 1 do
                    total <- total + report[(row + option) * lookahead + t]

                for option in 0 .. count - 1 do
                    proposed[option] <-
                        if total > noise then
                            report[(row + option) * lookahead + t] / total
                        else
                            quickest[first + option]

                if not marginal then ShareUpdate.replace shares[t] first last proposed
                elif total > noise then ShareUpdate.approach shares[t] onward[t].ByArc first last proposed
                else ShareUpdate.drift shares[t] onward[t].ByArc first last

            row <- row + count

    /// By slot, then step ahead; null for a slot in which nobody departs.
    member private _.Departures(now: Conditions) : float32[][] =
        let rows = Array.zeroCreate<float32[]> streams.Cell.Length

        for feed in now.Demand do
            for step in max feed.First now.Step .. min feed.Past (now.Step + lookahead) - 1 do
                if isNull rows[feed.Slot] then
                    rows[feed.Slot] <- Array.zeroCreate lookahead

                rows[feed.Slot][step - now.Step] <- rows[feed.Slot][step - now.Step] + float32 feed.PerStep

        rows

    member private _.Smooth(intent: Intent, elapsed: int, ahead: int, newest: float32[]) : float32[] =
        if marginal && ahead + elapsed < intent.Costs.Length then
            let before, blended = intent.Costs[ahead + elapsed], Array.zeroCreate newest.Length

            for slot in 0 .. newest.Length - 1 do
                blended[slot] <- before[slot] + smoothing * (newest[slot] - before[slot])

            blended
        else
            newest

    /// One round of coordination. `now` is not earlier than the intent, which stays as it was.
    member this.Improve(threads: int, now: Conditions, intent: Intent) : Intent =
        let elapsed = min length (now.Step - intent.Step)

        let before =
            Array.init length (fun ahead -> intent.Shares[min (ahead + elapsed) (length - 1)])

        let now =
            { now with
                Demand =
                    now.Demand
                    |> Array.filter (fun feed -> feed.Past > now.Step && feed.First - length < now.Step)
            }

        let frames = Forecast.run scenario.Network streams now before
        let shares = Array.map Array.copy before
        let onward = this.Sweep(frames, shares)

        let costs =
            onward
            |> Array.mapi (fun ahead newest -> this.Smooth(intent, elapsed, ahead, newest.BySlot))

        let departures = this.Departures now

        let briefs =
            Workers.init threads edges.Length (fun region ->
                this.Brief(edges[region], now, elapsed, frames, costs, departures))

        let team = intent.Team.Advance briefs
        let reports = team.Reports
        Workers.iter threads edges.Length (fun region -> this.Adopt(edges[region], reports[region], onward, shares))
        { Step = now.Step; Shares = shares; Costs = costs; Team = team }

    /// Whether `now` is not what the intent, made under the `known` conditions, was expecting.
    member _.IsNews(known: Conditions, intent: Intent, now: Conditions) : bool =
        let expected () =
            let network = Forecast.networkAt scenario.Network known known.Step

            Forecast.frame network streams known.Step known.Vehicles intent.Shares[0]
            |> Forecast.next streams known.Demand

        let differs (expected: float[]) (seen: float[]) =
            Array.fold2 (fun sum a b -> sum + abs (a - b)) 0.0 expected seen > surprise * Array.sum expected

        let coming (conditions: Conditions) =
            let totals = Array.zeroCreate<float> now.Vehicles.Length

            for feed in conditions.Demand do
                let steps = min feed.Past (now.Step + length) - max feed.First now.Step
                totals[feed.Slot] <- totals[feed.Slot] + feed.PerStep * float (max 0 steps)

            totals

        now.Losses <> known.Losses
        || now.Restrictions <> known.Restrictions
        || now.Step > known.Step + 1
        || differs (if now.Step = known.Step then known.Vehicles else expected ()) now.Vehicles
        || differs (coming known) (coming now)
