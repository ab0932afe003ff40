namespace Dta;

/// <summary>The limits that every run takes.</summary>
public abstract partial record RunOptions
{
    private const double LeastSeconds = 1e-3;

    /// <summary>When to stop with the best result so far. Null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Threads to use; null for one per core. Results do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>A time limit from what is left of another. A limit must be above 0, also once the time is up.</summary>
    internal static TimeSpan LimitOf(double secondsLeft) => TimeSpan.FromSeconds(Math.Max(LeastSeconds, secondsLeft));

    /// <summary>Adds what is wrong with these options, named as on the command line.</summary>
    internal virtual void Check(FaultList faults)
    {
        if (TimeLimit <= TimeSpan.Zero)
        {
            faults.Add(Spelled.TimeLimit, $"It is {TimeLimit.Value.TotalSeconds} s.", "Use a time above 0.");
        }

        if (Threads < 1)
        {
            faults.Add(Spelled.Threads, $"It is {Threads}.", "Use 1 or more.");
        }
    }
}
