using System.Runtime.InteropServices;
using Dta.Cli;

// The first signal asks a run for its best result so far. A second one ends the process, and so does the first while
// there is nothing to keep.
using var cancellation = new CancellationTokenSource();
var terminal = new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected, cancellation.Token);
void Stop(PosixSignalContext signal)
{
    signal.Cancel = terminal.IsHeedingSignals && !cancellation.IsCancellationRequested;
    cancellation.Cancel();
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return DtaCommand.Run(args, terminal);
