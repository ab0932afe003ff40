namespace Dta.Market.Contracts;

/// <summary>
/// A round's life as pure decisions. Each returns the round as it should be next, returns it unchanged when there is
/// nothing to do, or refuses. Storage applies them to a locked row, so they hold across nodes.
/// </summary>
internal static class RoundRules
{
    /// <summary>An allocation that keeps taking its node down must not do so for ever.</summary>
    public const int MostAttempts = 8;

    public static bool TakesBids(Round round, DateTimeOffset now) =>
        round.State == RoundState.Open && !IsDue(round, now);

    public static bool IsDue(Round round, DateTimeOffset now) =>
        round.State == RoundState.Open && round.ClosesAt <= now;

    public static RefusedException Closed(Round round) => new(
        Refusal.Conflict,
        round.State == RoundState.Cancelled ? "This round was cancelled." : "This round has closed.");

    public static Round Allocate(Round round, SettingsRequest? settings) => round.State switch
    {
        RoundState.Open or RoundState.Failed =>
            Move(round, RoundState.Allocating) with
            {
                Settings = round.Settings.With(settings),
                Error = null,
                Attempts = 0,
            },
        RoundState.Cancelled => throw Closed(round),
        _ => round,
    };

    public static Round CloseIfDue(Round round, DateTimeOffset now) =>
        IsDue(round, now) ? Allocate(round, null) : round;

    public static Round Cancel(Round round) => round.State switch
    {
        RoundState.Published =>
            throw new RefusedException(Refusal.Conflict, "This round is published, and its charges stand."),
        RoundState.Cancelled => round,
        _ => Move(round, RoundState.Cancelled) with { Error = null },
    };

    /// <summary>Takes the allocation on, which fences out whoever had it before.</summary>
    public static Round Claim(Round round) => round switch
    {
        { State: not RoundState.Allocating } => round,
        { Attempts: >= MostAttempts } => Fail(
            round, round.Fence, $"The allocation was interrupted {MostAttempts} times without making progress."),
        _ => round with { Fence = round.Fence + 1, Attempts = round.Attempts + 1 },
    };

    public static bool IsHeld(Round round, long fence) => round.State == RoundState.Allocating && round.Fence == fence;

    public static Round Publish(Round round, long fence, RoundTotals totals) =>
        IsHeld(round, fence) ? Move(round, RoundState.Published) with { Totals = totals } : round;

    public static Round Fail(Round round, long fence, string error) =>
        IsHeld(round, fence) ? Move(round, RoundState.Failed) with { Error = error } : round;

    // The fence moves too, so that a run from before a failure cannot publish into the retry.
    private static Round Move(Round round, RoundState state) =>
        round with { State = state, Version = round.Version + 1, Fence = round.Fence + 1 };
}
