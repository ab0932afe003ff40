namespace Dta.Core.Modeling

open System
open Dta.Core.Modeling.Backends

/// What a solver found for a model.
[<Sealed>]
type Solution internal (model: Model, answer: Answer, objective: float) =
    let spans (counts: int list) (first: int) =
        List.zip (List.scan (+) first counts |> List.take counts.Length) counts

    let columns = spans (model.Decisions |> List.map _.Count) 0

    let rows (first: int) =
        spans (model.Constraints |> List.map _.Count) first

    let part (what: string) (source: float[]) (span: (int * int) option) =
        match span with
        | None -> invalidOp $"The model has no {what}."
        | Some(start, count) when start + count <= source.Length -> Array.sub source start count
        | Some _ -> invalidOp $"The solver ended as {answer.Outcome}, with nothing for the {what}."

    member _.Outcome: Outcome = answer.Outcome

    /// NaN without values.
    member _.Objective: float = objective

    member _.HasValues: bool = not (Double.IsNaN objective)

    member _.HasDuals: bool =
        answer.Duals.Length = (model.Constraints |> List.sumBy _.Count)

    /// Simplex pivots; 0 from the back ends that do not tell.
    member _.Iterations: int = answer.Iterations

    /// The values, in the order of the keys.
    member _.Values(decisions: Decisions<'Key>) : float[] =
        List.tryFindIndex ((=) decisions.Family) model.Decisions
        |> Option.map (fun i -> columns[i])
        |> part $"decisions '{decisions.Family.Name}'" answer.Values

    /// The change in the objective for each unit added to the right-hand side, in the order of the keys.
    member _.Duals(constraints: Constraints) : float[] =
        List.tryFindIndex ((=) constraints) model.Constraints
        |> Option.map (fun i -> (rows 0)[i])
        |> part $"constraints '{constraints.Name}'" answer.Duals

    /// The last basis of CLP or HiGHS, for `Settings.Start`.
    member _.Basis: Basis option =
        let named (names: string list) (places: (int * int) list) =
            places
            |> List.map (fun (start, count) -> Array.sub answer.Standings start count)
            |> List.zip names
            |> Map

        if answer.Standings.Length = 0 then
            None
        else
            Some
                {
                    OfDecisions = named (model.Decisions |> List.map _.Name) columns
                    OfConstraints = named (model.Constraints |> List.map _.Name) (rows (List.sumBy snd columns))
                }

[<RequireQualifiedAccess>]
module Solver =
    let private standings (model: Model) (basis: Basis) : Standing[] =
        let padded (known: Standing[] option) (count: int) (others: Standing) =
            let known = defaultArg known [||]
            Array.init count (fun i -> if i < known.Length then known[i] else others)

        Array.concat
            [
                for family in model.Decisions ->
                    padded (basis.OfDecisions.TryFind family.Name) family.Count Standing.AtLeast
                for family in model.Constraints ->
                    padded (basis.OfConstraints.TryFind family.Name) family.Count Standing.Basic
            ]

    /// Solvers disagree about a model without decisions.
    let private withoutDecisions (matrix: Matrix) : Answer =
        if Array.forall2 (fun least most -> least <= 0.0 && 0.0 <= most) matrix.RowLeast matrix.RowMost then
            { Answer.Without Outcome.Optimal with Duals = Array.zeroCreate matrix.Rows }
        else
            Answer.Without Outcome.NoOptimum

    /// Where this is false, HiGHS stands in for CLP, and may return another of several optimal solutions.
    let hasClp () : bool = Native.isAvailable Native.Clp

    let private answer (settings: Settings) (model: Model) (matrix: Matrix) : Answer =
        let start = settings.Start |> Option.map (standings model)

        match settings.Backend with
        | _ when matrix.Columns = 0 -> withoutDecisions matrix
        | Backend.Highs -> Highs.solve settings start matrix
        | other when matrix.HasIntegers -> invalidArg (nameof settings) $"{other} takes no integer decisions."
        | Backend.Clp when hasClp () -> Clp.solve settings start matrix
        | Backend.Clp -> Highs.solve settings start matrix
        | Backend.Glop -> Wrapped.glop settings matrix
        | Backend.Pdlp -> Wrapped.pdlp settings matrix

    /// Solves on the calling thread. Unless it is stopped, the same model and settings give the same solution.
    let solve (settings: Settings) (model: Model) : Solution =
        try
            settings.Stop.ThrowIfCancellationRequested()
            let matrix = Matrix.ofModel settings.Stop model
            let found = answer settings model matrix

            if found.Values.Length = matrix.Columns && found.Outcome <> Outcome.NoOptimum then
                let cost =
                    Array.fold2 (fun sum cost value -> sum + cost * value) matrix.Offset matrix.Cost found.Values

                Solution(model, found, cost)
            else
                Solution(model, found, nan)
        with
        | :? OperationCanceledException -> Solution(model, Answer.Without Outcome.Stopped, nan)
        | :? TypeInitializationException as error when (error.GetBaseException() :? DllNotFoundException) ->
            raise (Native.missing (string settings.Backend))
