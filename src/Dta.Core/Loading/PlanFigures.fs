namespace Dta.Core

open System

/// Totals for one OD pair.
[<Struct>]
type PairFigures =
    {
        Trips: float
        Arrived: float
        StepsSpent: float
    }

    static member (+)(a: PairFigures, b: PairFigures) : PairFigures =
        {
            Trips = a.Trips + b.Trips
            Arrived = a.Arrived + b.Arrived
            StepsSpent = a.StepsSpent + b.StepsSpent
        }

/// What becomes of the trips that are unfinished at T, if they carry on.
type Outlook =
    {
        /// The horizon in which all of them finish, or -1.
        StepsNeeded: int
        /// How far the loading was continued.
        StepsTried: int
        /// The cycle that stops them for good, or none.
        BlockedBy: int[]
    }

module PlanFigures =
    /// Fewer unfinished vehicles than this count as none.
    let negligible (plan: Plan) : float =
        1e-6 * (plan.Completed + plan.Unfinished)

    /// Vehicle steps spent standing still, in sources too.
    let queueSteps (plan: Plan) : float =
        let moved = plan.Outflow |> Array.sumBy Array.sum
        max 0.0 (plan.VehicleSteps - plan.Unfinished - moved)

    /// All tolls paid, in money.
    let tollRevenue (plan: Plan) : float =
        let network = plan.Scenario.Network
        let mutable revenue = 0.0

        for cell in 0 .. network.CellCount - 1 do
            for step in 0 .. (if network.Tolls[cell].Length = 0 then 0 else plan.Scenario.Steps) - 1 do
                let entering = network.Entering[cell] |> Array.sumBy (Plan.flowOver plan step)
                revenue <- revenue + entering * MoveCost.toll network cell step

        revenue

    /// One step back: from each slot's expected steps and chance of arriving at t + 1, those at t.
    let private expect
        (streams: Streams)
        (shares: StepShares)
        (pass: float[])
        (later: float[], now: float[])
        (batch: int)
        =
        let share, listed = shares.Values, shares.Listed

        let firstArc, connectors, targets =
            streams.FirstArc, streams.Connector, streams.Target

        for slot in streams.Batches[batch] .. streams.Batches[batch + 1] - 1 do
            let mutable staying = 1.0
            let mutable steps = 1.0
            let mutable arrives = 0.0
            let mutable arc = firstArc[slot]
            let past = if listed[slot] then firstArc[slot + 1] else arc + 1

            while arc < past do
                let moving = share[arc] * pass[connectors[arc]]
                let target = targets[arc]
                staying <- staying - moving
                arc <- arc + 1

                if target < 0 then
                    arrives <- arrives + moving
                else
                    steps <- steps + moving * later[2 * target]
                    arrives <- arrives + moving * later[2 * target + 1]

            arrives <- arrives + staying * later[2 * slot + 1]
            now[2 * slot] <- steps + staying * later[2 * slot]
            now[2 * slot + 1] <- if arrives > Moves.SmallestChance then arrives else 0.0

    /// Shows the OD pair, departure step and totals of each lot of vehicles; the initial state departs at step -1.
    /// One backward pass gives what pushing each origin's demand through the shares would.
    let visitDepartures (plan: Plan) (visit: Action<int, int, PairFigures>) : unit =
        let streams, scenario = plan.Streams, plan.Scenario

        let shares, lines =
            StepShares(streams, plan.Shares, plan.Discipline), LineTimes plan

        let pass = Array.zeroCreate scenario.Network.ConnectorCount

        let tables =
            Array.init 2 (fun _ -> Array.init (2 * streams.Cell.Length) (fun at -> float (1 - at % 2)))

        for step in scenario.Steps .. -1 .. 0 do
            let now = tables[step % 2]

            if step < scenario.Steps then
                Array.Fill(pass, 1.0)

                for holdup in plan.Holdups[step] do
                    pass[holdup.At] <- holdup.Passing

                Workers.iter plan.Threads streams.BatchCount (fun batch ->
                    shares.Use(step, batch)
                    expect streams shares pass (tables[(step + 1) % 2], now) batch)

                lines.StepBack(step, shares.Values, tables[(step + 1) % 2], now)

            Streams.iterFeeds streams step (fun feed ->
                let figures =
                    {
                        Trips = feed.PerStep
                        Arrived = feed.PerStep * now[2 * feed.Slot + 1]
                        StepsSpent = feed.PerStep * now[2 * feed.Slot]
                    }

                visit.Invoke(feed.OdPair, step - 1, figures))

    /// By OD pair.
    let pairs (plan: Plan) : PairFigures[] =
        let totals = Array.zeroCreate<PairFigures> plan.Scenario.Pairs.Length
        visitDepartures plan (Action<_, _, _>(fun pair _ figures -> totals[pair] <- totals[pair] + figures))
        totals

    /// Continues past T on the default ways, until the network is empty or locked, or a few seconds' work is spent.
    let outlook (plan: Plan) : Outlook =
        let horizon = plan.Scenario.Steps

        // What is in force at the horizon is taken to last.
        let lasting (restriction: Timed) =
            if restriction.End >= horizon then
                { restriction with End = Int32.MaxValue }
            else
                restriction

        let network =
            { plan.Scenario.Network with
                Restrictions = plan.Scenario.Network.Restrictions |> Array.map (Array.map lasting)
            }


        let traffic =
            Traffic(network, plan.Streams, [||], min plan.Discipline Discipline.Street, plan.Threads)

        let occupancy = Array.zeroCreate network.CellCount

        let affordable =
            400_000_000 / (plan.Streams.Connector.Length + network.ConnectorCount + 1)

        let last = horizon + min affordable (1000 + 20 * horizon)
        let mutable step = horizon
        let mutable left = plan.Unfinished
        let mutable cycle = [||]

        while left > negligible plan && step < last && cycle.Length = 0 do
            if step = horizon then
                // The last departures are in Remaining already, and Prepare adds them.
                plan.Remaining.CopyTo(traffic.Vehicles, 0)
                let present = traffic.Vehicles

                Streams.iterFeeds plan.Streams step (fun feed ->
                    present[feed.Slot] <- present[feed.Slot] - feed.PerStep)

            traffic.Prepare(step, occupancy)

            if (step - horizon) % 32 = 0 then
                cycle <- Gridlock.findCycle network occupancy traffic.Want

            traffic.Serve()
            left <- left - traffic.Move()
            step <- step + 1

        {
            StepsNeeded = if left > negligible plan then -1 else step
            StepsTried = step
            BlockedBy = cycle
        }
