namespace Dta.Core.Modeling

/// What all the decisions of one family have in common.
[<ReferenceEquality>]
type DecisionFamily =
    {
        Name: string
        Count: int
        IsInteger: bool
        /// The least and the greatest value of the decision at a position.
        Bounds: int -> struct (float * float)
        /// The key of the decision at a position.
        KeyAt: int -> obj
    }

/// A linear expression. It stays a tree until a solver reads it, so building one copies nothing.
[<NoEquality; NoComparison>]
type Linear =
    | Constant of float
    | Term of coefficient: float * family: DecisionFamily * position: int
    | Scaled of factor: float * Linear
    | Plus of Linear * Linear
    | Total of Linear seq

    static member Zero: Linear = Constant 0.0
    static member (+)(a: Linear, b: Linear) : Linear = Plus(a, b)
    static member (+)(a: Linear, b: float) : Linear = Plus(a, Constant b)
    static member (+)(a: float, b: Linear) : Linear = Plus(Constant a, b)

    static member (*)(factor: float, a: Linear) : Linear =
        match a with
        | Term(coefficient, family, position) -> Term(factor * coefficient, family, position)
        | _ -> Scaled(factor, a)

    static member (*)(a: Linear, factor: float) : Linear = factor * a
    static member (~-)(a: Linear) : Linear = -1.0 * a
    static member (-)(a: Linear, b: Linear) : Linear = Plus(a, -1.0 * b)
    static member (-)(a: Linear, b: float) : Linear = Plus(a, Constant -b)
    static member (-)(a: float, b: Linear) : Linear = Plus(Constant a, -1.0 * b)

    static member (<==)(a: Linear, b: float) : Constraint =
        { Body = a; Least = -infinity; Most = b }

    static member (>==)(a: Linear, b: float) : Constraint =
        { Body = a; Least = b; Most = infinity }

    static member (==)(a: Linear, b: float) : Constraint = { Body = a; Least = b; Most = b }
    static member (<==)(a: Linear, b: Linear) : Constraint = a - b <== 0.0
    static member (>==)(a: Linear, b: Linear) : Constraint = a - b >== 0.0
    static member (==)(a: Linear, b: Linear) : Constraint = a - b == 0.0

/// Least <= Body <= Most.
and [<Struct; NoEquality; NoComparison>] Constraint = { Body: Linear; Least: float; Most: float }

[<RequireQualifiedAccess>]
module Linear =
    let zero: Linear = Constant 0.0

    let sum (parts: Linear seq) : Linear = Total parts

    /// The parts are made each time that the expression is read, so `part` must be pure.
    let sumBy (part: 'Item -> Linear) (items: 'Item seq) : Linear = Total(Seq.map part items)

    /// Shows each term to `visit`, and returns the constant part.
    let internal walk (visit: System.Action<float, DecisionFamily, int>) (expression: Linear) : float =
        // `Seq.sum` nests to the left without limit, so that side is the tail call. The rest nests only as
        // deep as the expression is written.
        // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
        let rec go (factor: float) (constant: float) (node: Linear) : float =
            match node with
            | Constant value -> constant + factor * value
            | Term(coefficient, family, position) ->
                visit.Invoke(factor * coefficient, family, position)
                constant
            | Scaled(by, inner) -> go (factor * by) constant inner
            | Plus(left, right) -> go factor (go factor constant right) left
            | Total parts ->
                let mutable total = constant

                for part in parts do
                    total <- go factor total part

                total

        go 1.0 0.0 expression
