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

    /// <summary>The options with the threads, and with the time limit less the seconds already spent.</summary>
    public T Apply<T>(ParseResult parsed, T options, double spent = 0)
        where T : RunOptions
    {
        var given = parsed.GetValue(timeLimit) is { } seconds ? Math.Clamp(seconds, -1e9, 1e9) : (double?)null;
        return options with
        {
            // A limit that is used up still gives a result; only one that was never above zero is refused.
            TimeLimit = given switch
            {
                null => null,
                > 0 => RunOptions.LimitOf(given.Value - spent),
                _ => TimeSpan.FromSeconds(given.Value),
            },
            Threads = parsed.GetValue(threads),
        };
    }
}
