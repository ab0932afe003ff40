namespace Dta.Core.ShareEquilibrium

open System.IO
open Dta.Core

/// Policies by bundle, with what their loading came to, in vehicle steps.
[<ReferenceEquality>]
type Judged =
    {
        Policies: Policy[]
        TravelTime: float
        /// What drivers weigh: see Totals.
        Cost: float
        /// What it would be if each could take the cheapest way through this traffic.
        Least: float
    }

    member this.Gap: float =
        if this.Cost > 0.0 then max 0.0 (1.0 - this.Least / this.Cost) else 0.0

[<ReferenceEquality>]
type ShareState =
    {
        /// The policies to load next.
        Next: Policy[]
        /// The least gap so far: it does not fall at every iteration.
        Best: Judged
        Iteration: int
        /// The gap when it last fell by a clear margin, and the iterations since.
        Mark: float
        SinceMark: int
        /// The factor on all strides.
        Boldness: float
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ShareState =
    let private writePolicies (writer: BinaryWriter) (policies: Policy[]) =
        for policy in policies do
            for step in policy do
                Packing.writeArray writer step.Switched
                Packing.writeArray writer step.Switches
                Packing.writeArray writer step.Divided
                Packing.writeArray writer step.Records

    let private readPolicies (layout: Layout) (reader: BinaryReader) : Policy[] =
        let readStep (_: int) =
            {
                Switched = Packing.readArray reader
                Switches = Packing.readArray reader
                Divided = Packing.readArray reader
                Records = Packing.readArray reader
            }

        layout.Bundles |> Array.map (fun _ -> Array.init layout.Scenario.Steps readStep)

    let save (state: ShareState) : byte[] =
        Packing.pack (fun writer ->
            writePolicies writer state.Next
            writePolicies writer state.Best.Policies
            writer.Write state.Best.TravelTime
            writer.Write state.Best.Cost
            writer.Write state.Best.Least
            writer.Write state.Iteration
            writer.Write state.Mark
            writer.Write state.SinceMark
            writer.Write state.Boldness)

    let restore (layout: Layout) (saved: byte[]) : ShareState =
        Packing.unpack saved (fun reader ->
            {
                Next = readPolicies layout reader
                Best =
                    {
                        Policies = readPolicies layout reader
                        TravelTime = reader.ReadDouble()
                        Cost = reader.ReadDouble()
                        Least = reader.ReadDouble()
                    }
                Iteration = reader.ReadInt32()
                Mark = reader.ReadDouble()
                SinceMark = reader.ReadInt32()
                Boldness = reader.ReadDouble()
            })
