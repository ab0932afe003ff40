namespace Dta.Core.Market

// Native pointers: the kernels need aligned vectors, which arrays do not give.
#nowarn 9

open System
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop

/// One figure for each of 16 candidates. No operation mixes them, so a candidate's result does not depend on its
/// neighbours, or on how wide the machine's own vectors are.
type internal PerCandidate = Vector512<float32>

[<AutoOpen>]
module internal VectorMath =
    [<Literal>]
    let VectorWidth = 16

    /// The trace of a vehicle that wants every connector: see RouteLoading.
    [<Literal>]
    let Probe = 1e-7f

    /// Far below the probe, so that it changes no flow, but it keeps a quotient defined.
    [<Literal>]
    let Tiny = 1e-15f

    let inline all (value: float32) : PerCandidate = Vector512.Create value
    let inline least (a: PerCandidate) (b: PerCandidate) : PerCandidate = Vector512.MinNative(a, b)
    let inline most (a: PerCandidate) (b: PerCandidate) : PerCandidate = Vector512.MaxNative(a, b)
    let inline above (a: PerCandidate) (b: PerCandidate) : PerCandidate = Vector512.GreaterThan(a, b)

    let inline choose (mask: PerCandidate) (yes: PerCandidate) (no: PerCandidate) : PerCandidate =
        Vector512.ConditionalSelect(mask, yes, no)

    let inline any (mask: PerCandidate) : bool =
        Vector512.ExtractMostSignificantBits mask <> 0UL

    let inline get (row: nativeptr<PerCandidate>) (index: int) : PerCandidate = NativePtr.get row index

    let inline set (row: nativeptr<PerCandidate>) (index: int) (value: PerCandidate) : unit =
        NativePtr.set row index value

    let inline add (row: nativeptr<PerCandidate>) (index: int) (value: PerCandidate) : unit =
        set row index (get row index + value)

/// Vectors on 64-byte boundaries, in memory that the collector frees but never moves.
[<Sealed>]
type internal VectorBuffer(count: int) =
    let memory =
        GC.AllocateArray<float32>(Checked.(*) (count + 1) VectorWidth, pinned = true)

    let address =
        Runtime.InteropServices.Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0)

    let start: nativeptr<PerCandidate> =
        NativePtr.ofNativeInt ((address + 63n) &&& ~~~63n)

    member _.Start: nativeptr<PerCandidate> = start
    member _.From(index: int) : nativeptr<PerCandidate> = NativePtr.add start index
    member _.Clear() : unit = Array.Clear memory
