/// xunit would generate this under a random name, which FSharpLint rejects.
module internal Dta.Core.Tests.Program

[<EntryPoint>]
let main arguments =
    Xunit.Runner.InProc.SystemConsole.ConsoleRunner.Run(arguments).GetAwaiter().GetResult()
