using System.CommandLine;

namespace Dta.Cli;

/// <summary>The limits of every command that computes at length.</summary>
internal sealed class LimitFlags
{
    private readonly Option<double?> timeLimit =
        Flags.Number("--time-limit", "Stop with the best result so far.", "seconds");
    private readonly Option<int?> threads = Flags.Whole("--threads", "Threads to use. Default: one per core.");

    public LimitFlags(Command command)
    {
        command.Add(timeLimit);
        command.Add(threads);
    }

    public T Apply<T>(ParseResult parsed, T options)
        where T : RunOptions
    {
        var seconds = parsed.GetValue(timeLimit);
        return options with
        {
            TimeLimit = seconds is null ? null : TimeSpan.FromSeconds(Math.Clamp(seconds.Value, -1e9, 1e9)),
            Threads = parsed.GetValue(threads),
        };
    }
}
