/// The projection step, (7-25) to (7-27), with a step size of its own for every OD pair and departure step.
module Dta.Core.Equilibrium.Projection

open System

/// A step size grows while the last move still points downhill, and shrinks once it has overshot.
[<Literal>]
let Growth = 1.25

[<Literal>]
let Shrinkage = 0.5

[<Literal>]
let LargestStepSize = 0.25

/// The smallest step size as a part of the largest.
[<Literal>]
let StepSizeRange = 0.001

/// A slope below this, in steps for each vehicle, is rounding: it leaves the step size as it is.
[<Literal>]
let private FlatSlope = 1e-9

/// A rate below this part of the demand is what subtracting the level leaves behind, and would keep a route in use.
[<Literal>]
let private NoRatePart = 1e-13

/// The level at which max(0, point - level) over the first `count` points adds up to `total`: their projection onto a
/// simplex. Each pass leaves out the points below the level so far, which spares a sort.
let level (points: float[]) (count: int) (total: float) : float =
    let mutable level = Double.MinValue
    let mutable rising = true

    while rising do
        let mutable sum = 0.0
        let mutable above = 0

        for index in 0 .. count - 1 do
            if points[index] > level then
                sum <- sum + points[index]
                above <- above + 1

        let next = (sum - total) / float above
        rising <- above > 0 && next > level

        if rising then
            level <- next

    level

let private project (largest: float) (group: Group) (choices: Route[]) (points: float[]) (index: int) =
    let demand, free = group.Demand[index], group.Free.Length
    let mutable quickest = infinity
    let mutable used = 0
    let mutable uphill = 0.0

    for route in group.Free do
        quickest <- Double.MinNative(quickest, Route.cost route index)

    for route in choices do
        uphill <- uphill + route.LastMove[index] * (Route.cost route index - quickest)
        used <- used + (if route.Rates[index] > 0.0 then 1 else 0)

    let change =
        if uphill > FlatSlope * demand then Shrinkage
        elif uphill < -FlatSlope * demand then Growth
        else 1.0

    group.StepSizes[index] <- Math.Clamp(group.StepSizes[index] * change, StepSizeRange * largest, largest)
    // Routes overlap, so many that move together would overshoot where two would not.
    let stride = group.StepSizes[index] * demand * 2.0 / float (max 2 used)

    for choice in 0 .. choices.Length - 1 do
        points[choice] <-
            choices[choice].Rates[index]
            - stride * (Route.cost choices[choice] index - quickest)

    let capped =
        if choices.Length > free then
            Math.Clamp(points[free] - level points choices.Length demand, 0.0, group.Cap[index])
        else
            0.0

    let cut = level points free (demand - capped)

    for choice in 0 .. choices.Length - 1 do
        let rate = if choice = free then capped else points[choice] - cut
        let rate = if rate > NoRatePart * demand then rate else 0.0
        choices[choice].LastMove[ index ] <- rate - choices[choice].Rates[index]
        choices[choice].Rates[ index ] <- rate

/// Moves the group's rates against its costs, in place.
let internal apply (largest: float) (group: Group) : unit =
    let choices = Group.choices group
    let points = Array.zeroCreate choices.Length

    if choices.Length > 1 then
        for index in 0 .. group.Demand.Length - 1 do
            if group.Demand[index] > 0.0 then
                project largest group choices points index
