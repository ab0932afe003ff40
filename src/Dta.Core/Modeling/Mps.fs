/// Models in the free MPS format, which every LP solver reads.
[<RequireQualifiedAccess>]
module Dta.Core.Modeling.Mps

open System
open System.Collections.Generic
open System.Threading

/// Names such as flow(3,0,17). Blanks end a name in MPS, and no two names may be equal.
let private names (families: (string * int * (int -> obj)) list) : string[] =
    let taken = HashSet [ "objective" ]

    let plain =
        String.map (fun c -> if c > ' ' && c <= '~' && c <> '$' && c <> '*' then c else '_')

    [|
        for family, count, keyAt in families do
            for position in 0 .. count - 1 do
                let key =
                    Convert.ToString(keyAt position, Globalization.CultureInfo.InvariantCulture)

                let mutable name =
                    plain (family + "(" + key.Trim('(', ')').Replace(", ", ",") + ")")

                while not (taken.Add name) do
                    name <- name + "#" + string position

                name
    |]

let private card (lead: string) (name: string) (value: float) : string =
    String.Concat(" ", lead, " ", name, " ") + string value

let private rowKind (least: float) (most: float) : string =
    if least = most then "E"
    elif Double.IsFinite most then "L"
    elif Double.IsFinite least then "G"
    else "N"

let private columnCards (matrix: Matrix) (columns: string[]) (rows: string[]) : string seq =
    seq {
        let start, row, value = Matrix.byColumn matrix

        for j in 0 .. matrix.Columns - 1 do
            if matrix.Integrality[j] = 1 then
                " marker 'MARKER' 'INTORG'"

            // A column exists only if it has a card.
            if matrix.Cost[j] <> 0.0 || start[j] = start[j + 1] then
                card columns[j] "objective" matrix.Cost[j]

            for entry in start[j] .. start[j + 1] - 1 do
                card columns[j] rows[row[entry]] value[entry]

            if matrix.Integrality[j] = 1 then
                " marker 'MARKER' 'INTEND'"
    }

let private boundCards (matrix: Matrix) (columns: string[]) : string seq =
    seq {
        for j in 0 .. matrix.Columns - 1 do
            let least, most = matrix.ColumnLeast[j], matrix.ColumnMost[j]

            if Double.IsInfinity least then
                " MI bounds " + columns[j]
            elif least <> 0.0 then
                card "LO bounds" columns[j] least

            // Some readers take an integer column without bounds to be binary.
            if Double.IsFinite most then
                card "UP bounds" columns[j] most
            elif matrix.Integrality[j] = 1 then
                " PL bounds " + columns[j]
    }

/// The lines of the file, made as they are read.
let lines (model: Model) : string seq =
    seq {
        let matrix = Matrix.ofModel CancellationToken.None model

        let columns =
            names [ for family in model.Decisions -> family.Name, family.Count, family.KeyAt ]

        let rows =
            names [ for family in model.Constraints -> family.Name, family.Count, family.KeyAt ]

        let least, most = matrix.RowLeast, matrix.RowMost
        "NAME model FREE"

        if model.Maximize then
            yield! [ "OBJSENSE"; " MAX" ]

        yield! [ "ROWS"; " N objective" ]
        yield! rows |> Seq.mapi (fun r name -> " " + rowKind least[r] most[r] + " " + name)
        "COLUMNS"
        yield! columnCards matrix columns rows
        "RHS"

        if matrix.Offset <> 0.0 then
            card "rhs" "objective" -matrix.Offset

        for r in 0 .. matrix.Rows - 1 do
            let side = if Double.IsFinite most[r] then most[r] else least[r]

            if Double.IsFinite side && side <> 0.0 then
                card "rhs" rows[r] side

        "RANGES"

        for r in 0 .. matrix.Rows - 1 do
            if least[r] < most[r] && Double.IsFinite(most[r] - least[r]) then
                card "range" rows[r] (most[r] - least[r])

        "BOUNDS"
        yield! boundCards matrix columns
        "ENDATA"
    }
