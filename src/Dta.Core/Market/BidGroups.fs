namespace Dta.Core.Market

open Dta.Core.Equilibrium

/// The bids for one offer in one window. They take the same permits and delay others much alike, so congestion cost is
/// estimated for a bid group, and amounts decide within it.
[<ReferenceEquality>]
type BidGroup =
    {
        Window: int
        Pools: int[]
        TimedOffers: int[]
        /// Highest first.
        Bids: int[]
    }

module BidGroups =
    /// A probe moves this part of a bid group's bids: enough to stand out from the noise of the estimates.
    [<Literal>]
    let private ProbePart = 0.12

    let ofRound (round: Round) : BidGroup[] =
        let key (bid: int) =
            let timedOffer = round.TimedOffers[round.Bids[bid].TimedOffer]
            timedOffer.Step / round.Setup.WindowSteps, timedOffer.Offer

        round.Ranked
        |> Array.groupBy key
        |> Array.sortBy fst
        |> Array.map (fun ((window, _), bids) ->
            let timedOffers =
                bids |> Array.map (fun bid -> round.Bids[bid].TimedOffer) |> Array.distinct

            {
                Window = window
                Pools = round.TimedOffers[timedOffers[0]].Pools
                TimedOffers = timedOffers
                Bids = bids
            })

    let winners (allocation: Allocation) (bidGroup: BidGroup) : int =
        bidGroup.Bids
        |> Array.sumBy (fun bid -> if Bits.has allocation bid then 1 else 0)

    /// Changes a bid group's winners by `change` in all, evenly over its winning bids or its losing ones.
    let private shift (round: Round) (bidGroup: BidGroup) (change: float) (counts: float32[]) =
        let weight (timedOffer: int) =
            if change < 0.0 then
                float counts[timedOffer]
            else
                float round.TimedOffers[timedOffer].Bids.Length - float counts[timedOffer]

        let total = bidGroup.TimedOffers |> Array.sumBy weight

        for timedOffer in bidGroup.TimedOffers do
            counts[timedOffer] <- max 0.0f (counts[timedOffer] + float32 (change * weight timedOffer / total))

    /// A candidate that differs from the anchor in one bid group, and in those that give up permits to make room for
    /// it.
    type private Probe = { BidGroup: int; Change: float; Donors: (int * float)[] }

    let private probesOf (round: Round) (bidGroups: BidGroup[]) (won: float[]) (sold: float[]) (index: int) =
        let bidGroup = bidGroups[index]

        let size =
            max 1.0 (ProbePart * float bidGroup.Bids.Length)
            |> max (min 3.0 (float bidGroup.Bids.Length))

        let left (pool: int) = float round.Capacity[pool] - sold[pool]

        let smallestPool =
            bidGroup.Pools
            |> Array.map (fun pool -> float round.Capacity[pool])
            |> Array.min

        let fewer, more =
            min size won[index], List.min [ size; float bidGroup.Bids.Length - won[index]; smallestPool ]

        let room = bidGroup.Pools |> Array.map left |> Array.min

        let donor (pool: int) =
            let sharing =
                Seq.init bidGroups.Length id
                |> Seq.filter (fun other -> Array.contains pool bidGroups[other].Pools)

            let other = sharing |> Seq.maxBy (fun other -> won[other])
            other, min won[other] (more - left pool)

        [|
            if fewer > 0.0 then
                { BidGroup = index; Change = -fewer; Donors = [||] }
            if more > 0.0 && (room >= more || fewer = 0.0) then
                let donors =
                    bidGroup.Pools |> Array.filter (fun pool -> left pool < more) |> Array.map donor

                { BidGroup = index; Change = more; Donors = Array.distinctBy fst donors }
        |]

    /// By bid group: the steps by which its route is slower than the best free one, for the bidders themselves.
    let private ownTimes (round: Round) (bidGroups: BidGroup[]) (anchor: Appraisal) =
        let timed (route: Route) =
            { route with
                Times = Array.copy route.Times
                Assigned = Array.init route.Times.Length (Route.assigned route)
            }

        let groups =
            anchor.Traffic.Groups
            |> Array.map (fun group ->
                { group with Free = Array.map timed group.Free; Priced = Array.map timed group.Priced })

        RouteLoading(round.Setup.Scenario, groups).Run() |> ignore

        let slower (timedOffer: TimedOffer) =
            let trip = round.Setup.Offers[timedOffer.Offer].Trip
            let group = groups[round.Setup.CohortOf(trip, timedOffer.Step)]
            let at = timedOffer.Step + 1 - group.First
            let free = group.Free |> Array.map (fun route -> route.Times[at]) |> Array.min

            group.Priced[timedOffer.Offer - round.Setup.Trips[trip].Offers[0]].Times[at]
            - free

        bidGroups
        |> Array.map (fun bidGroup ->
            bidGroup.TimedOffers
            |> Array.averageBy (fun timedOffer -> slower round.TimedOffers[timedOffer]))

    /// The largest bid group of each set of pools, then the second largest of each, and so on.
    let private probingOrder (bidGroups: BidGroup[]) =
        Array.init bidGroups.Length id
        |> Array.sortByDescending (fun index -> bidGroups[index].Bids.Length, -index)
        |> Array.groupBy (fun index -> bidGroups[index].Pools)
        |> Array.collect (snd >> Array.indexed)
        |> Seq.sortBy fst
        |> Seq.map snd
        |> Seq.toArray

    /// By bid group: the steps of travel time that one more winner adds, to everyone, once the others have adjusted
    /// their routes. They are differences between candidates near the anchor. Only `mostProbed` bid groups are probed.
    /// The rest get their bidders' own extra time, plus what the probed bid groups most like them add for everyone
    /// else.
    let marginalTimes
        (round: Round)
        (bidGroups: BidGroup[])
        (anchor: Appraisal)
        (mostProbed: int)
        (travelTimes: float32[][] -> float[])
        : float[] =
        let counts = Allocations.winners round anchor.Allocation
        let won = bidGroups |> Array.map (winners anchor.Allocation >> float)

        let probes =
            probingOrder bidGroups
            |> Array.truncate mostProbed
            |> Array.collect (probesOf round bidGroups won (Allocations.sold round counts))

        let candidate (probe: Probe) =
            let changed = Array.copy counts
            shift round bidGroups[probe.BidGroup] probe.Change changed

            for donor, given in probe.Donors do
                shift round bidGroups[donor] -given changed

            changed

        let times = travelTimes (Array.append [| counts |] (Array.map candidate probes))

        let rise, run =
            Array.zeroCreate<float> bidGroups.Length, Array.zeroCreate<float> bidGroups.Length

        let slope (index: int) =
            if run[index] > 0.0 then rise[index] / run[index] else 0.0

        // Donors have winners, so their own slopes need no donor and are known first.
        for at, probe in
            probes
            |> Array.indexed
            |> Array.sortBy (fun (_, probe) -> probe.Donors.Length > 0) do
            let spared = probe.Donors |> Array.sumBy (fun (donor, given) -> given * slope donor)

            rise[probe.BidGroup] <-
                rise[probe.BidGroup]
                + float (sign probe.Change) * (times[at + 1] - times[0] + spared)

            run[probe.BidGroup] <- run[probe.BidGroup] + abs probe.Change

        let probed =
            Array.init bidGroups.Length id |> Array.filter (fun index -> run[index] > 0.0)

        let own = lazy (ownTimes round bidGroups anchor)

        let inferred (index: int) =
            let bidGroup = bidGroups[index]

            let via (some: BidGroup) =
                round.Setup.Offers[round.TimedOffers[some.TimedOffers[0]].Offer].Via

            let likeness (other: int) =
                via bidGroups[other] = via bidGroup,
                via bidGroups[other]
                |> Array.exists (fun bottleneck -> Array.contains bottleneck (via bidGroup)),
                -abs(bidGroups[other].Window - bidGroup.Window)

            let toOthers (other: int) = slope other - own.Value[other]

            match probed |> Array.groupBy likeness with
            | [||] -> own.Value[index]
            | kinds -> own.Value[index] + (kinds |> Array.maxBy fst |> snd |> Array.averageBy toOthers)

        Array.init bidGroups.Length (fun index -> if run[index] > 0.0 then slope index else inferred index)
