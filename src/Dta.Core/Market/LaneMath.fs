namespace Dta.Core.Market

// Native pointers: the kernels need aligned vectors, which arrays do not give.
#nowarn 9

open System
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop

/// One figure for each of 16 candidates. No operation mixes lanes, so a candidate's result does not depend on its
/// neighbours, or on how wide the machine's own vectors are.
type internal Lanes = Vector512<float32>

[<AutoOpen>]
module internal LaneMath =
    [<Literal>]
    let LaneCount = 16

    /// The trace of a vehicle that wants every connector: see RouteLoading.
    [<Literal>]
    let Probe = 1e-7f

    /// Far below the probe, so that it changes no flow, but it keeps a quotient defined.
    [<Literal>]
    let Tiny = 1e-15f

    let inline all (value: float32) : Lanes = Vector512.Create value
    let inline least (a: Lanes) (b: Lanes) : Lanes = Vector512.MinNative(a, b)
    let inline most (a: Lanes) (b: Lanes) : Lanes = Vector512.MaxNative(a, b)
    let inline above (a: Lanes) (b: Lanes) : Lanes = Vector512.GreaterThan(a, b)

    let inline choose (mask: Lanes) (yes: Lanes) (no: Lanes) : Lanes =
        Vector512.ConditionalSelect(mask, yes, no)

    let inline any (mask: Lanes) : bool =
        Vector512.ExtractMostSignificantBits mask <> 0UL

    let inline get (row: nativeptr<Lanes>) (index: int) : Lanes = NativePtr.get row index
    let inline set (row: nativeptr<Lanes>) (index: int) (value: Lanes) : unit = NativePtr.set row index value
    let inline add (row: nativeptr<Lanes>) (index: int) (value: Lanes) : unit = set row index (get row index + value)

/// Vectors on 64-byte boundaries, in memory that the collector frees but never moves.
[<Sealed>]
type internal LaneBuffer(count: int) =
    let memory =
        GC.AllocateArray<float32>(Checked.(*) (count + 1) LaneCount, pinned = true)

    let address =
        Runtime.InteropServices.Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0)

    let start: nativeptr<Lanes> = NativePtr.ofNativeInt ((address + 63n) &&& ~~~63n)
    member _.Start: nativeptr<Lanes> = start
    member _.From(index: int) : nativeptr<Lanes> = NativePtr.add start index
    member _.Clear() : unit = Array.Clear memory
