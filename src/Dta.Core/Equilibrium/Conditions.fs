namespace Dta.Core.Equilibrium

open Dta.Core

/// The part of a cohort that leaves an in-order source in one step.
[<Struct>]
type internal Start = { Cohort: int; Step: int; Portion: float }

/// What a vehicle would meet anywhere in one loading.
type internal Conditions =
    {
        /// By step, then connector: the part of its want that flowed.
        Passes: float[][]
        /// As `TollTable.ofScenario` gives them.
        Tolls: float[][]
        /// By connector that leaves an in-order source, in order of cohort and step; null for other connectors.
        Starts: ResizeArray<Start>[]
    }

module internal TollTable =
    /// By step, then connector: the toll for crossing it, in steps. Empty if the network has no tolls.
    let ofScenario (scenario: Scenario) : float[][] =
        let network = scenario.Network

        if Array.forall Array.isEmpty network.Tolls then
            [||]
        else
            Array.init scenario.Steps (fun step ->
                network.To |> Array.map (fun cell -> MoveCost.tollSteps scenario cell step))

    let inline at (tolls: float[][]) (step: int) (connector: int) : float =
        if tolls.Length = 0 then 0.0 else tolls[step][connector]

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Conditions =
    /// Where the starts of one cohort begin in a connector's list.
    let firstStart (starts: ResizeArray<Start>) (cohort: int) : int =
        let mutable low = 0
        let mutable high = starts.Count

        while low < high do
            let middle = (low + high) / 2
            if starts[middle].Cohort < cohort then low <- middle + 1 else high <- middle

        low
