namespace Dta.Core.ShareEquilibrium

open System
open System.Runtime.Intrinsics

/// A number from 0 to 1 for each destination, in units of 2^-15. Policies are most of a city's memory.
type Parts = Vector128<uint16>

module Parts =
    [<Literal>]
    let Whole = 32768.0f

    let inline unpack (parts: Parts) : PerDestination =
        let units = Vector256.WidenLower(Vector128.ToVector256Unsafe<uint16> parts)

        Vector256.ConvertToSingle(Vector256.AsInt32<uint32> units)
        * Vector256.Create<float32>(1.0f / Whole)

    /// To the nearest unit, so that shares can be made to add up to exactly 1.
    let inline round (values: PerDestination) : PerDestination =
        Vector256.Round(values * Vector256.Create<float32> Whole)
        * Vector256.Create<float32>(1.0f / Whole)

    let inline pack (values: PerDestination) : Parts =
        let units = Vector256.ConvertToInt32Native(values * Vector256.Create<float32> Whole)
        Vector128.AsUInt16<int16>(Bundle.narrow units)

/// A bundle's turn shares in one step. Nearly everywhere all vehicles take one exit, which seldom changes, so only the
/// changes are kept; the few forks at which traffic divides have their shares in full.
[<ReferenceEquality>]
type StepPolicy =
    {
        /// The forks whose preferred exits differ from the next step's.
        Switched: int[]
        /// By entry of Switched: the exclusive or of the two, which serves in both directions of time.
        Switches: ExitChoice[]
        /// The forks at which traffic does not simply take the preferred exit, in rising order.
        Divided: int[]
        /// For each of Divided in turn: by exit its share, then the size of their next move, or 0 if there was none.
        Records: Parts[]
    }

/// A bundle's turn shares by step 0 .. T - 1. After the last, the preferred exits are the free-flow quickest.
type Policy = StepPolicy[]

module Policy =
    let unchanged: StepPolicy =
        { Switched = [||]; Switches = [||]; Divided = [||]; Records = [||] }

    /// Everyone on the free-flow quickest route.
    let quickest (steps: int) : Policy = Array.create steps unchanged

    /// The vectors in a fork's record: the shares, and the size of their next move.
    let inline width (exits: int) : int = exits + 1

    /// Takes a table of preferred exits by fork from this step to the next, or back.
    let switch (step: StepPolicy) (preferred: ExitChoice[]) : unit =
        for index in 0 .. step.Switched.Length - 1 do
            let fork = step.Switched[index]
            preferred[fork] <- Vector128.Xor<int16>(preferred[fork], step.Switches[index])

    /// Fills `preferred` by fork for one step.
    let preferredAt (bundle: Bundle) (policy: Policy) (step: int) (preferred: ExitChoice[]) : unit =
        bundle.Quickest.CopyTo(preferred, 0)

        for later in step .. policy.Length - 1 do
            switch policy[later] preferred

/// Collects one step's policy.
type internal PolicyDraft(forks: Forks) =
    let switched = ResizeArray<int>()
    let switches = ResizeArray<ExitChoice>()
    let divided = ResizeArray<int>()
    let records = Array.zeroCreate<Parts>(forks.Connector.Length + forks.Count)
    let mutable used = 0

    member _.Records: Parts[] = records

    /// Where the next record goes.
    member _.Next: int = used

    member _.Switch(fork: int, difference: ExitChoice) : unit =
        switched.Add fork
        switches.Add difference

    /// Keeps the record that was written at Next.
    member _.Divide(fork: int, exits: int) : unit =
        divided.Add fork
        used <- used + Policy.width exits

    member _.Finish() : StepPolicy =
        if switched.Count + divided.Count = 0 then
            Policy.unchanged
        else
            // A policy outlives several collections, each of which would copy it unless it is pinned.
            let kept = GC.AllocateUninitializedArray<Parts>(used, used > 256)
            Array.Copy(records, kept, used)

            let step =
                {
                    Switched = switched.ToArray()
                    Switches = switches.ToArray()
                    Divided = divided.ToArray()
                    Records = kept
                }

            switched.Clear()
            switches.Clear()
            divided.Clear()
            used <- 0
            step

/// Reads single shares from a policy, step by step.
type internal PolicyReader(forks: Forks, bundle: Bundle, policy: Policy) =
    let preferred = Array.zeroCreate<ExitChoice> forks.Count
    /// By fork: where its record starts, or -1.
    let starts = Array.create forks.Count -1
    let mutable step = -1

    do Policy.preferredAt bundle policy 0 preferred

    /// Goes to the next step, which at first is step 0.
    member _.Advance() : unit =
        if step >= 0 then
            Policy.switch policy[step] preferred
            policy[step].Divided |> Array.iter (fun fork -> starts[fork] <- -1)

        step <- step + 1
        let mutable at = 0

        for fork in policy[step].Divided do
            starts[fork] <- at
            at <- at + Policy.width (forks.FirstExit[fork + 1] - forks.FirstExit[fork])

    /// Whether every destination takes the free-flow quickest exit.
    member _.IsQuickest(fork: int) : bool =
        starts[fork] < 0
        && Vector128.EqualsAll<int16>(preferred[fork], bundle.Quickest[fork])

    /// `place` is the destination's in the bundle, and `position` the exit's at the fork.
    member _.Share(fork: int, place: int, position: int) : float32 =
        if starts[fork] >= 0 then
            float32 (policy[step].Records[starts[fork] + position][place]) / Parts.Whole
        elif int (preferred[fork][place]) = position then
            1.0f
        else
            0.0f
