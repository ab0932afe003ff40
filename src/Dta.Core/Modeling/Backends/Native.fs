/// OR-Tools ships CLP and HiGHS as libraries of their own. Its .NET wrapper can neither give them a basis nor
/// interrupt them, and it loses the duals of HiGHS, so we call their C interfaces.
module internal Dta.Core.Modeling.Backends.Native

open System.Reflection
open System.Runtime.InteropServices

[<Literal>]
let Clp = "Clp"

[<Literal>]
let Highs = "highs"

let private assembly = Assembly.GetExecutingAssembly()

let private load (name: string) : nativeint =
    [ $"lib{name}.so.1"; $"lib{name}.1.dylib"; $"{name}.dll" ]
    |> List.tryPick (fun file ->
        match NativeLibrary.TryLoad(file, assembly, System.Nullable()) with
        | true, handle -> Some handle
        | _ -> None)
    |> Option.defaultValue 0n

let private libraries =
    lazy
        (let handles = Map [ Clp, load Clp; Highs, load Highs ]
         NativeLibrary.SetDllImportResolver(assembly, fun name _ _ -> defaultArg (handles.TryFind name) 0n)
         handles)

/// Loads a library on first use. The Windows build has no CLP library, and HiGHS stands in for it.
let isAvailable (name: string) : bool = libraries.Value[name] <> 0n

/// The error for a solver whose library cannot be loaded. Its message is for the user.
let missing (solver: string) : System.DllNotFoundException =
    let runtime =
        if RuntimeInformation.IsOSPlatform OSPlatform.Windows then
            "the Visual C++ Redistributable"
        else
            "glibc and libstdc++ (Alpine's musl will not do)"

    System.DllNotFoundException(
        $"The solver {solver} cannot be loaded. It comes with the NuGet package Google.OrTools.runtime for "
        + $"{RuntimeInformation.RuntimeIdentifier}: install the program again with its runtimes folder, "
        + $"and install {runtime}."
    )
