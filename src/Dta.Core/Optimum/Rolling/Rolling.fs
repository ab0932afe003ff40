namespace Dta.Core.Rolling

open System
open Dta.Core
open Dta.Core.Regions

type RollingState =
    {
        /// The step to decide next.
        Step: int
        Intent: Intent
        /// By slot, at Step.
        Vehicles: float[]
        /// The same vehicles in order under FIFO, or else empty.
        Queues: Fifo.Queues
        /// The shares that were applied, the latest first, without those that say "the quickest way".
        Applied: Move[] list
        /// Vehicle steps before Step.
        Spent: float
    }

/// The rolling horizon method of chapter 6: the controller against simulated traffic, one time step to a step.
type RollingMethod(layout: RegionLayout, settings: RollingSettings, fifo: bool, team: IRegionTeam) =
    /// A queue decays geometrically, so fewer vehicles than this count as none, or the roads would never be empty.
    static let trace = 1e-9
    let scenario, streams = layout.Scenario, layout.Streams
    let control = Control(layout, settings)
    let demand = Array.append streams.LongFeeds (Array.concat streams.ShortFeeds)
    let lastDeparture = demand |> Array.fold (fun last feed -> max last feed.Past) 0

    let improve (context: IRunContext) (news: bool) (step: int) (vehicles: float[]) (intent: Intent) =
        let now =
            { Step = step; Vehicles = vehicles; Demand = demand; Losses = [||]; Restrictions = [||] }

        (intent, [ 1 .. control.Rounds news ])
        ||> List.fold (fun intent _ ->
            if context.Interrupted then intent else control.Improve(context.Threads, now, intent))

    let detours (shares: float32[]) (occupied: int -> bool) =
        RegionLayout.moves
            layout
            (Func<int, bool>(fun slot -> shares[streams.FirstArc[slot]] < 1f && occupied slot))
            shares

    let isEmpty (state: RollingState) =
        state.Step >= lastDeparture
        && Array.forall (fun vehicles -> vehicles = 0.0) state.Vehicles

    /// The shares applied so far; then, if the run was cut short, those intended and after them the quickest ways.
    member _.Shares(state: RollingState) : MoveTable =
        let intended =
            state.Intent.Shares[state.Step - state.Intent.Step ..]
            |> Array.truncate (scenario.Steps - state.Step)

        intended
        |> Array.map (fun shares -> detours shares (fun _ -> true))
        |> Array.append (state.Applied |> List.rev |> List.toArray)

    member this.Plan(state: RollingState) : Plan =
        (if fifo then Loading.fifo else Loading.byShares) scenario (this.Shares state)

    interface IResumable<RollingState> with
        member _.Save(state: RollingState) : byte[] =
            Packing.pack (fun writer ->
                Packing.writeRows writer (state.Intent.Team.Save())
                writer.Write state.Step
                writer.Write state.Intent.Step
                Packing.writeRows writer state.Intent.Shares
                Packing.writeRows writer state.Intent.Costs
                Packing.writeArray writer state.Vehicles
                writer.Write state.Queues.Length
                state.Queues |> Array.iter (Packing.writeRows writer)
                Packing.writeRows writer (List.toArray state.Applied)
                writer.Write state.Spent)

        member _.Restore(_: IRunContext, saved: byte[]) : RollingState =
            Packing.unpack saved (fun reader ->
                let team = team.Restore(Packing.readRows reader)

                {
                    Step = reader.ReadInt32()
                    Intent =
                        {
                            Step = reader.ReadInt32()
                            Shares = Packing.readRows reader
                            Costs = Packing.readRows reader
                            Team = team
                        }
                    Vehicles = Packing.readArray reader
                    Queues = Array.init (reader.ReadInt32()) (fun _ -> Packing.readRows reader)
                    Applied = Packing.readRows reader |> List.ofArray
                    Spent = reader.ReadDouble()
                })

    interface IAlgorithm<RollingState> with
        member _.Init(context: IRunContext) : RollingState =
            let queues = Fifo.start scenario.Network streams
            let vehicles = Fifo.vehicles streams queues

            {
                Step = 0
                Intent = improve context true 0 vehicles (control.Start team)
                Vehicles = vehicles
                Queues = if fifo then queues else [||]
                Applied = []
                Spent = 0.0
            }

        member _.Step(context: IRunContext, state: RollingState) : RollingState =
            let intent = improve context false state.Step state.Vehicles state.Intent
            let shares = intent.Shares[min (state.Step - intent.Step) (control.Length - 1)]

            let queues, vehicles =
                if fifo then
                    let after =
                        (Fifo.advance scenario.Network streams state.Step (Array.map float shares) state.Queues).After

                    after, Fifo.vehicles streams after
                else
                    [||],
                    Forecast.frame scenario.Network streams state.Step state.Vehicles shares
                    |> Forecast.next streams demand

            {
                Step = state.Step + 1
                Intent = intent
                Vehicles = vehicles |> Array.map (fun present -> if present > trace then present else 0.0)
                Queues = queues
                Applied = detours shares (fun slot -> state.Vehicles[slot] > 0.0) :: state.Applied
                Spent = state.Spent + Array.sum state.Vehicles
            }

        member _.Read(state: RollingState) : Reading =
            {
                Iteration = state.Step
                Plan = nan
                Bound = nan
                Gap = nan
                Details =
                    [|
                        struct ("under_way_vehicles", Array.sum state.Vehicles)
                        struct ("travel_time_so_far_hours", Scenario.hours scenario state.Spent)
                    |]
            }

        member _.Ending(state: RollingState) : Ending =
            if state.Step >= scenario.Steps || isEmpty state then Ending.Done else Ending.Running
