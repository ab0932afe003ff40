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

    /// <summary>Whether an allocation's result is stored, so that managers can see it.</summary>
    public static bool HasResult(Round round) =>
        round.State is RoundState.Review or RoundState.Published or RoundState.Voided;

    public static Round Allocate(Round round, SettingsRequest? settings, bool publish = true) => round.State switch
    {
        RoundState.Review when !publish && round.Settings.With(settings) == round.Settings => round,
        RoundState.Open or RoundState.Failed or RoundState.Review =>
            Move(round, RoundState.Allocating) with
            {
                Settings = round.Settings.With(settings),
                Publishes = publish,
                Error = null,
                Attempts = 0,
            },

        // The clock may have closed the round a moment before a manager asked to review it.
        RoundState.Allocating when !publish => round with { Publishes = false },
        RoundState.Cancelled => throw Closed(round),
        RoundState.Voided => throw Conflict("This round was voided."),
        _ => round,
    };

    /// <summary>After an outage, a series must not charge for a morning that is already over.</summary>
    public static Round CloseIfDue(Round round, DateTimeOffset now) =>
        !IsDue(round, now) ? round
        : round.SeriesId is not null && round.TimeOf(round.Steps) <= now ? Cancel(round)
        : Allocate(round, null, round.Publishes);

    public static Round Cancel(Round round) => round.State switch
    {
        RoundState.Published => throw Conflict("This round is published, and its charges stand."),
        RoundState.Voided => throw Conflict("This round was voided."),
        RoundState.Cancelled => round,
        _ => Move(round, RoundState.Cancelled) with { Error = null },
    };

    /// <summary>Publishes the result under review, unless it is no longer the one that the manager saw.</summary>
    public static Round Approve(Round round, long? version, RoundTotals? totals) => round.State switch
    {
        RoundState.Review when (version ?? round.Version) == round.Version =>
            Move(round, RoundState.Published) with { Totals = totals },
        RoundState.Published when (version + 1 ?? round.Version) == round.Version => round,
        RoundState.Review or RoundState.Published =>
            throw Conflict("This round was allocated again since you saw it. Look at the new result."),
        _ => throw Conflict("This round is not under review."),
    };

    public static Round Void(Round round, Voiding voiding) => round.State switch
    {
        RoundState.Published =>
            Move(round, RoundState.Voided) with { Voiding = voiding, Totals = round.Totals! with { RevenueCents = 0 } },
        RoundState.Voided => round,
        _ => throw Conflict("Only a published round can be voided. One that is not can be cancelled."),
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

    /// <summary>Ends the allocation. The totals are public, so a round under review has none.</summary>
    public static Round Publish(Round round, long fence, RoundTotals totals) =>
        !IsHeld(round, fence) ? round
        : round.Publishes ? Move(round, RoundState.Published) with { Totals = totals }
        : Move(round, RoundState.Review);

    public static Round Fail(Round round, long fence, string error) =>
        IsHeld(round, fence) ? Move(round, RoundState.Failed) with { Error = error } : round;

    private static RefusedException Conflict(string message) => new(Refusal.Conflict, message);

    // The fence moves too, so that a run from before a failure cannot publish into the retry.
    private static Round Move(Round round, RoundState state) =>
        round with { State = state, Version = round.Version + 1, Fence = round.Fence + 1 };
}
