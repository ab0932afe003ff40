namespace Dta.Core.Market

// Native pointers: see VectorMath.
#nowarn 9

open System.Runtime.Intrinsics
open Dta.Core

/// NodeModel's rounds for 16 candidates at once. A candidate that is settled stays as it is while the others finish.
[<Sealed>]
type internal VectorJunctions(network: VectorNetwork, want: VectorBuffer, room: VectorBuffer, offered: VectorBuffer) =
    /// As in NodeModel, for single precision.
    [<Literal>]
    static let Rounding = 1e-6f

    [<Literal>]
    static let MostRounds = 50

    let first, into, rules = network.FirstConnector, network.Into, network.Rules

    let roomLeft, outflowLeft =
        VectorBuffer network.MaxFlow.Length, VectorBuffer network.MaxFlow.Length

    let flow, gain = VectorBuffer into.Length, VectorBuffer into.Length

    member inline private _.Wanted(connector: int) : PerCandidate =
        most (get want.Start connector) (all Probe)

    member private this.IsShort(junction: Junction) : PerCandidate =
        let mutable short = PerCandidate.Zero

        for cell in junction.Receivers do
            short <- short ||| above (get offered.Start cell) (get room.Start cell)

        for cell in junction.Senders do
            if rules.KeepsOrder[cell] then
                for connector in first[cell] .. first[cell + 1] - 1 do
                    short <- short ||| above (this.Wanted connector) (get room.Start into[connector])

        short

    member private this.KeepOrder(cell: int) : unit =
        let flow, gain = flow.Start, gain.Start
        let mutable part = PerCandidate.One

        for connector in first[cell] .. first[cell + 1] - 1 do
            let wanted = this.Wanted connector
            let few = above (all (float32 Junction.BlockingVehicles)) wanted
            part <- choose few part (least part ((get flow connector + get gain connector) / wanted))

        for connector in first[cell] .. first[cell + 1] - 1 do
            let allowed =
                most PerCandidate.Zero (part * this.Wanted connector - get flow connector)

            set gain connector (least allowed (get gain connector))

    member private this.Ask(cell: int, unsettled: PerCandidate) : unit =
        let gain = gain.Start
        let mutable asked = all Tiny

        for connector in first[cell] .. first[cell + 1] - 1 do
            let unmet =
                most PerCandidate.Zero (this.Wanted connector - get flow.Start connector)

            set gain connector (unsettled &&& least unmet (get roomLeft.Start into[connector]))

        if rules.KeepsOrder[cell] then
            this.KeepOrder cell

        for connector in first[cell] .. first[cell + 1] - 1 do
            asked <- asked + get gain connector

        let scale = least PerCandidate.One (get outflowLeft.Start cell / asked)

        for connector in first[cell] .. first[cell + 1] - 1 do
            set gain connector (get gain connector * scale)

    member private _.FairLevel(entering: int[], space: PerCandidate) : PerCandidate =
        let mutable level = PerCandidate.Zero
        let mutable rising = true

        while rising do
            let mutable rest = space
            let mutable claims = PerCandidate.Zero

            for connector in entering do
                let asked, priority = get gain.Start connector, all rules.Priority[connector]
                let unmet = above asked (level * priority)
                rest <- rest - choose unmet PerCandidate.Zero asked
                claims <- claims + (unmet &&& priority)

            let next =
                choose (above claims PerCandidate.Zero) (rest / most claims (all Tiny)) level

            rising <- Vector512.GreaterThanAny(next, level)
            level <- most level next

        level

    member private this.ShareOut(cell: int) : PerCandidate =
        let entering, space, gain =
            rules.Entering[cell], get roomLeft.Start cell, gain.Start

        let mutable asked = PerCandidate.Zero

        for connector in entering do
            asked <- asked + get gain connector

        let refused = above asked space

        if any refused then
            let level =
                if rules.MergesByCapacity then this.FairLevel(entering, space) else PerCandidate.Zero

            for connector in entering do
                let own = get gain connector

                let cut =
                    if rules.MergesByCapacity then
                        least own (level * all rules.Priority[connector])
                    else
                        own * (space / most asked (all Tiny))

                set gain connector (choose refused cut own)

        refused

    member private this.Take(cell: int) : unit =
        if rules.KeepsOrder[cell] then
            this.KeepOrder cell

        for connector in first[cell] .. first[cell + 1] - 1 do
            let gained, next = get gain.Start connector, into[connector]
            let left = get roomLeft.Start next - gained
            add flow.Start connector gained
            set outflowLeft.Start cell (most PerCandidate.Zero (get outflowLeft.Start cell - gained))
            set roomLeft.Start next (left &&& above left (all Rounding * get room.Start next))

    member private this.Settle(junction: Junction, step: int, short: PerCandidate, pass: VectorBuffer) : unit =
        for cell in junction.Receivers do
            set roomLeft.Start cell (get room.Start cell)

        for cell in junction.Senders do
            let green = network.Green[step * network.MaxFlow.Length + cell]
            set outflowLeft.Start cell (all (network.MaxFlow[cell] * float32 (int green)))

            for connector in first[cell] .. first[cell + 1] - 1 do
                set flow.Start connector PerCandidate.Zero

        let mutable rounds = 0
        let mutable unsettled = short

        while any unsettled && rounds < MostRounds do
            for cell in junction.Senders do
                this.Ask(cell, unsettled)

            unsettled <- PerCandidate.Zero
            rounds <- rounds + 1

            for cell in junction.Receivers do
                unsettled <- unsettled ||| this.ShareOut cell

            for cell in junction.Senders do
                this.Take cell

        for cell in junction.Senders do
            for connector in first[cell] .. first[cell + 1] - 1 do
                let part = get flow.Start connector / this.Wanted connector
                let settled = choose (above part (all (1.0f - Rounding))) PerCandidate.One part
                set pass.Start connector (choose short settled (get pass.Start connector))

    /// Corrects the passes of the plain rule where a junction is short of room.
    member this.Correct(step: int, pass: VectorBuffer) : unit =
        for junction in rules.Junctions do
            let short = this.IsShort junction

            if any short then
                this.Settle(junction, step, short, pass)
