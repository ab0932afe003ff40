using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Dta.Cli.Comparing;

/// <summary>
/// Runs one method in a process of its own. Only so is its peak memory its own, native solvers included, and its time
/// free of what an earlier method compiled or left on the heap.
/// </summary>
internal static class Worker
{
    private const string Marker = "figures ";

    /// <summary>The parent's side. Closing the worker's input asks it for its best result so far.</summary>
    public static Entry Run(Contender contender, string[] arguments, CancellationToken cancellation)
    {
        var start = StartInfo(arguments);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        using var stop = cancellation.Register(process.StandardInput.Close);
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        var lines = process.StandardOutput.ReadToEnd().Split('\n');
        process.WaitForExit();
        if (lines.LastOrDefault(line => line.StartsWith(Marker, StringComparison.Ordinal)) is { } figures)
        {
            return new Entry(contender, JsonSerializer.Deserialize<Figures>(figures[Marker.Length..]));
        }

        var reason = errors.Result.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return new Entry(
            contender, null, reason.FirstOrDefault() ?? $"Its process ended with status {process.ExitCode}.");
    }

    /// <summary>The worker's side.</summary>
    public static int Serve(
        Contender contender, Scenario scenario, SolveOptions limits, string? folder, bool summaryOnly,
        Terminal terminal)
    {
        // The watcher may outlive this call, so the source is left to the end of the process.
        var stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Cancellation);
        void Watch()
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            stop.Cancel();
        }

        new Thread(Watch) { IsBackground = true }.Start();
        var result = contender.Method is { } method
            ? Optimizer.Solve(scenario, limits with { Method = method, Fifo = contender.Fifo }, null, stop.Token)
            : Simulator.Run(scenario);

        // Some systems keep no peak; what is held at the end is then the nearest figure.
        using var self = Process.GetCurrentProcess();
        var summary = result.Summary;
        var figures = new Figures(
            Words.Of(summary.Status),
            summary.StoppedEarly,
            summary.TotalTravelTimeHours,
            summary.RoutingOnly?.TotalTravelTimeHours ?? summary.TotalTravelTimeHours,
            summary.CompletedTrips,
            summary.UnfinishedTrips,
            summary.QueueHours,
            summary.LowerBoundHours,
            summary.Seconds,
            Math.Max(self.PeakWorkingSet64, self.WorkingSet64));
        if (folder is not null)
        {
            result.Save(folder, summaryOnly);
        }

        terminal.Out.WriteLine($"\n{Marker}{JsonSerializer.Serialize(figures)}");
        return ExitStatus.Done;
    }

    /// <summary>This program again: by its own launcher if it has one, or else through the runtime's host.</summary>
    private static ProcessStartInfo StartInfo(string[] arguments)
    {
        if (Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dta")
        {
            return new ProcessStartInfo(Environment.ProcessPath!, arguments);
        }

        var host = Path.Combine(
            RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", OperatingSystem.IsWindows()
                ? "dotnet.exe"
                : "dotnet");
        return new ProcessStartInfo(Path.GetFullPath(host), [typeof(Worker).Assembly.Location, .. arguments]);
    }
}
