namespace Dta.Core.Modeling

open System.Collections.Generic

/// A named family of decisions, one for each key. Use struct tuples or integers as the keys of large families.
[<Sealed>]
type Decisions<'Key when 'Key: equality> internal (family: DecisionFamily, keys: 'Key[]) =
    let positions =
        lazy
            (let index = Dictionary<'Key, int>(keys.Length)

             for position in 0 .. keys.Length - 1 do
                 if not (index.TryAdd(keys[position], position)) then
                     invalidArg (nameof keys) $"The decisions '{family.Name}' have the key {keys[position]} twice."

             index)

    member _.Family: DecisionFamily = family
    member _.Keys: IReadOnlyList<'Key> = keys

    /// The decision of the key at this position, which needs no look-up.
    member _.At(position: int) : Linear =
        if uint position >= uint keys.Length then
            invalidArg (nameof position) $"The decisions '{family.Name}' have no position {position}."

        Term(1.0, family, position)

    member _.Item
        with get (key: 'Key): Linear =
            match positions.Value.TryGetValue key with
            | true, position -> Term(1.0, family, position)
            | _ -> invalidArg (nameof key) $"The decisions '{family.Name}' have no key {key}."

    /// The decision, or zero where it was left out of the family.
    member _.OrZero(key: 'Key) : Linear =
        match positions.Value.TryGetValue key with
        | true, position -> Term(1.0, family, position)
        | _ -> Linear.zero

[<RequireQualifiedAccess>]
module Decisions =
    let private make (isInteger: bool) (name: string) (bounds: 'Key -> float * float) (keys: 'Key seq) =
        let keys = Seq.toArray keys

        let family =
            {
                Name = name
                Count = keys.Length
                IsInteger = isInteger
                Bounds = fun position -> let least, most = bounds keys[position] in struct (least, most)
                KeyAt = fun position -> box keys[position]
            }

        Decisions(family, keys)

    let continuous (name: string) (bounds: 'Key -> float * float) (keys: 'Key seq) : Decisions<'Key> =
        make false name bounds keys

    let integer (name: string) (bounds: 'Key -> float * float) (keys: 'Key seq) : Decisions<'Key> =
        make true name bounds keys

    let nonNegative (name: string) (keys: 'Key seq) : Decisions<'Key> =
        let bounds = 0.0, infinity
        make false name (fun _ -> bounds) keys

    let binary (name: string) (keys: 'Key seq) : Decisions<'Key> = make true name (fun _ -> 0.0, 1.0) keys

/// A named family of constraints. Each is made when a solver reads it, so a large model is never held as trees.
[<ReferenceEquality>]
type Constraints = { Name: string; Count: int; At: int -> Constraint; KeyAt: int -> obj }

[<RequireQualifiedAccess>]
module Constraints =
    /// One constraint for each key; `rule` must be pure.
    let forAll (name: string) (keys: 'Key seq) (rule: 'Key -> Constraint) : Constraints =
        let keys = Seq.toArray keys

        {
            Name = name
            Count = keys.Length
            At = fun position -> rule keys[position]
            KeyAt = fun position -> box keys[position]
        }

    let single (name: string) (rule: Constraint) : Constraints = forAll name [ 0 ] (fun _ -> rule)

/// A linear or mixed-integer program.
[<NoEquality; NoComparison>]
type Model =
    { Maximize: bool; Objective: Linear; Decisions: DecisionFamily list; Constraints: Constraints list }

[<RequireQualifiedAccess>]
module Model =
    let minimize (objective: Linear) : Model =
        { Maximize = false; Objective = objective; Decisions = []; Constraints = [] }

    let maximize (objective: Linear) : Model =
        { minimize objective with Maximize = true }

    let over (decisions: Decisions<'Key>) (model: Model) : Model =
        if model.Decisions |> List.exists (fun other -> other.Name = decisions.Family.Name) then
            invalidArg (nameof decisions) $"The model already has decisions named '{decisions.Family.Name}'."

        { model with Decisions = model.Decisions @ [ decisions.Family ] }

    let subjectTo (constraints: Constraints) (model: Model) : Model =
        if model.Constraints |> List.exists (fun other -> other.Name = constraints.Name) then
            invalidArg (nameof constraints) $"The model already has constraints named '{constraints.Name}'."

        { model with Constraints = model.Constraints @ [ constraints ] }
