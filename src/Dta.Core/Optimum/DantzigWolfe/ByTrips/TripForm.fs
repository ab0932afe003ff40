/// The faster decomposition: a column for each trip, rows only where limits are overrun, prices that are smoothed and
/// kept near those of the best bound, and a master that forgets what it does not use.
module Dta.Core.DantzigWolfe.TripForm

/// The master's own prices, and smoothed ones nearer the centre.
let private blends: float[] = [| 0.0; 0.5; 0.8 |]

/// Parts of what the master promised: a bound that gains more has borne its prices out, and one that gains less than
/// PoorGain has not.
[<Literal>]
let private GoodGain = 0.15

[<Literal>]
let private PoorGain = 0.01

/// In steps. A narrower trust region would take many iterations to open again.
[<Literal>]
let private LeastReach = 0.05

/// With less than this part of the gap left to gain, the master needs its missing rows more than new columns.
[<Literal>]
let private LittleLeft = 0.15

/// Moves the centre to the blend of prices that proves the most, if that beats the best bound.
let private withBestBlend (problem: Problem) (offers: Offer[]) (state: MasterState) : MasterState =
    let bounds =
        blends
        |> Array.mapi (fun index blend -> blend, Rows.bound problem state.Rows offers index blend)

    let blend, bound = Array.maxBy snd bounds
    let noted = { state with LatestBound = snd bounds[0] }

    if bound > state.Lower then
        { noted with
            Lower = bound
            Rows =
                state.Rows
                |> Array.map (fun row -> { row with Centre = Rows.blended blend row })
        }
    else
        noted

/// Drops what has long been of no use. Patience grows with the iterations, so that nothing cycles for ever.
let private withoutIdle (state: MasterState) : MasterState =
    let patience = 3 + state.Iteration / 10
    let rowPatience = 5 + state.Iteration / 10

    { state with
        Columns = state.Columns |> Array.filter (fun pooled -> pooled.Idle <= patience)
        Rows =
            state.Rows
            |> Array.filter (fun row -> row.Unpriced <= rowPatience || row.Centre > 0.0)
    }

/// A trust region for the prices. It widens when the bound gains much of what the master promised, or when the plan
/// lags because overflow is too cheap. It narrows when the prices prove nothing new.
let private nextReach (solved: SolvedMaster) (after: MasterState) : float =
    let before = solved.State
    let promised, gained = before.Objective - before.Lower, after.Lower - before.Lower

    let planLags =
        after.Upper - before.Objective > 6.0 * (before.Objective - after.Lower)

    if solved.Confined && (gained >= GoodGain * promised || planLags) then before.Reach * 1.5
    elif gained < PoorGain * promised && not planLags then max LeastReach (before.Reach * 0.7)
    else before.Reach

let create (problem: Problem) : IForm =
    { new IForm with
        member _.VisitUses(column, visit) = Trips.visitUses problem column visit

        member _.FirstColumns(quickest) =
            Problem.groups problem
            |> Array.map (fun (pair, group) -> Trips.loaded problem quickest pair group)

        member _.FirstRows(_) = [||]
        member _.Blends = blends

        // That keeps the duals within the reach, and the program feasible whichever rows and columns it has.
        member _.TradePrices(state, row) =
            struct (max 0.0 (row.Centre - state.Reach), row.Centre + state.Reach)

        member _.Offer(pair, quote, scratch, _) =
            Some(Trips.cheapest problem pair quote scratch)

        member form.Absorb(_, solved, offers) =
            let before = solved.State
            // Rows away from junctions wait until the master has little more to gain without them.
            let promised = (before.Objective - before.Lower) / (before.Upper - before.Lower)

            let everywhere =
                promised < LittleLeft
                || offers |> Array.forall (fun offer -> offer.Columns.Length = 0)

            let rows = LazyRows.overrun problem form everywhere before solved.Weights
            withBestBlend problem offers before |> withoutIdle, rows

        member _.Mend(inUse, stop) = Repair.trips problem stop inUse
        member _.NextReach(solved, after) = nextReach solved after
    }
