using System.Runtime.InteropServices;

namespace Dta.Market.Server;

/// <summary>
/// Makes Ctrl-C and SIGTERM final. The host handles them too, but a node that is rejoining would start again, and a
/// silo that cannot reach Redis would spend minutes trying to sign off.
/// </summary>
internal sealed class Termination : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly Timer deadline = new(_ => Environment.Exit(0));
    private readonly PosixSignalRegistration[] registrations;
    private volatile bool isRequested;

    public Termination() => registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Request),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Request),
    ];

    public bool IsRequested => isRequested;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        deadline.Dispose();
    }

    private void Request(PosixSignalContext signal)
    {
        deadline.Change(isRequested ? TimeSpan.Zero : Patience, Timeout.InfiniteTimeSpan);
        isRequested = true;
    }
}
