/// The price search's state as bytes.
module internal Dta.Core.City.CityCheckpoint

open System.IO
open Dta.Core

let write (writer: BinaryWriter) (state: CityState) : unit =
    Packing.writeArray writer [| state.Figures |]
    Packing.writeRows writer state.BoundPrices
    Packing.writeArray writer (state.Recipe |> Option.toArray |> Array.map _.Temperature)

    state.Recipe
    |> Option.iter (fun recipe -> Packing.writeRows writer recipe.Prices)

    for series in state.Series do
        Packing.writeRows writer (series |> Option.fold (fun _ own -> PriceSeries.toArrays own) [||])

let read (reader: BinaryReader) : CityState =
    let figures: CityFigures[] = Packing.readArray reader
    let boundPrices: LinkPrices = Packing.readRows reader

    let recipe =
        Packing.readArray reader
        |> Array.tryHead
        |> Option.map (fun temperature -> { Prices = Packing.readRows reader; Temperature = temperature })

    let series _ =
        match Packing.readRows reader with
        | [||] -> None
        | arrays -> Some(PriceSeries.ofArrays arrays)

    {
        Figures = figures[0]
        Series = Array.map series boundPrices
        BoundPrices = boundPrices
        Recipe = recipe
    }
