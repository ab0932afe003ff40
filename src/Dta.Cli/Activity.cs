using System.Diagnostics;

namespace Dta.Cli;

/// <summary>Shows that a long stage outside the solver is still at work. One that is over soon shows nothing.</summary>
internal sealed class Activity : IDisposable
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ManualResetEventSlim over = new(false, spinCount: 0);
    private readonly Thread shower;

    public Activity(Terminal terminal, string stage)
    {
        Stage = stage;

        // Not a timer, since the work may keep the thread pool busy.
        shower = new Thread(() =>
        {
            using var line = new ProgressLine(terminal);
            for (var pause = Silence; !over.Wait(pause); pause = Beat)
            {
                line.Show($"{Stage}  {clock.Elapsed.TotalSeconds:0} s");
            }
        })
        {
            IsBackground = true,
        };
        shower.Start();
    }

    public string Stage { get; set; }

    public void Dispose()
    {
        over.Set();
        shower.Join();
        over.Dispose();
    }
}
