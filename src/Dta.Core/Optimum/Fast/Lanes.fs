namespace Dta.Core.Fast

open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// Eight single-precision numbers: one per destination in the sweeps, one per cell in the price update.
type Lanes = Vector256<float32>

/// Array access here is unchecked: every index comes from a Block, which builds its arrays to fit.
module internal Lanes =
    [<Literal>]
    let Width = 8

    let inline all (value: float32) : Lanes = Vector256.Create<float32> value
    let inline larger (a: Lanes) (b: Lanes) : Lanes = Vector256.MaxNative(a, b)
    let inline smaller (a: Lanes) (b: Lanes) : Lanes = Vector256.MinNative(a, b)

    let inline total (lanes: Lanes) : float32 =
        Vector128.Sum(Vector256.GetLower lanes + Vector256.GetUpper lanes)

    /// Zero where a lane is not above the threshold. .NET does not flush denormals, and they are very slow.
    let inline above (threshold: Lanes) (lanes: Lanes) : Lanes =
        Vector256.BitwiseAnd(lanes, Vector256.GreaterThan(lanes, threshold))

    let inline get (array: 'T[]) (index: int) : 'T =
        Unsafe.Add(&MemoryMarshal.GetArrayDataReference array, index)

    let inline set (array: 'T[]) (index: int) (value: 'T) : unit =
        let place = &Unsafe.Add(&MemoryMarshal.GetArrayDataReference array, index)
        place <- value

    let inline add (array: Lanes[]) (index: int) (value: Lanes) : unit =
        set array index (get array index + value)

    let inline load (array: float32[]) (index: int) : Lanes =
        Vector256.LoadUnsafe(&MemoryMarshal.GetArrayDataReference array, unativeint index)

    let inline store (array: float32[]) (index: int) (value: Lanes) : unit =
        Vector256.StoreUnsafe(value, &MemoryMarshal.GetArrayDataReference array, unativeint index)

    let init (value: int -> float32) : Lanes =
        Vector256.Create<float32>(Array.init Width value)
