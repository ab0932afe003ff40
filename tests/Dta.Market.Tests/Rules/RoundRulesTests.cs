namespace Dta.Market.Tests;

public sealed class RoundRulesTests
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 2, 12, 0, 0, TimeSpan.Zero);
    private static readonly RoundTotals Totals = new(Noon, 275, 0, 1);
    private static readonly Round Open = new("r", "n", "s", "d", 120, 6, RoundSettings.Default, Noon, Noon, null);

    [Theory]
    [InlineData("Open", "Allocating", "Cancelled")]
    [InlineData("Allocating", "Allocating", "Cancelled")]
    [InlineData("Published", "Published", "refused")]
    [InlineData("Failed", "Allocating", "Cancelled")]
    [InlineData("Cancelled", "refused", "Cancelled")]
    public void Each_state_answers_a_manager(string state, string onAllocate, string onCancel)
    {
        var round = Open with { State = Enum.Parse<RoundState>(state) };

        Assert.Equal(onAllocate, StateAfter(() => RoundRules.Allocate(round, null)));
        Assert.Equal(onCancel, StateAfter(() => RoundRules.Cancel(round)));
        Assert.Equal(state == "Open", RoundRules.TakesBids(round, Noon));
    }

    [Fact]
    public void Bidding_ends_at_the_closing_time_even_before_anyone_acts_on_it()
    {
        var round = Open with { ClosesAt = Noon };

        Assert.True(RoundRules.TakesBids(round, Noon.AddTicks(-1)));
        Assert.Same(round, RoundRules.CloseIfDue(round, Noon.AddTicks(-1)));
        Assert.False(RoundRules.TakesBids(round, Noon));
        Assert.Equal(RoundState.Allocating, RoundRules.CloseIfDue(round, Noon).State);
    }

    [Fact]
    public void The_clock_does_not_retry_a_failed_round()
    {
        var failed = Open with { ClosesAt = Noon, State = RoundState.Failed };

        Assert.Same(failed, RoundRules.CloseIfDue(failed, Noon.AddHours(1)));
    }

    [Fact]
    public void A_repeated_allocation_keeps_the_first_settings()
    {
        var first = RoundRules.Allocate(Open, new(Seed: 5));

        Assert.Equal(RoundSettings.Default with { Seed = 5 }, first.Settings);
        Assert.Same(first, RoundRules.Allocate(first, new(Seed: 6)));
    }

    [Fact]
    public void A_run_from_before_a_failure_cannot_publish_into_the_retry()
    {
        var claimed = RoundRules.Claim(RoundRules.Allocate(Open, null));
        var retried = RoundRules.Allocate(RoundRules.Fail(claimed, claimed.Fence, "no memory"), new(Seed: 2));

        Assert.Null(retried.Error);
        Assert.Same(retried, RoundRules.Publish(retried, claimed.Fence, Totals));
    }

    [Fact]
    public void An_allocation_that_never_gets_anywhere_fails_in_the_end()
    {
        var round = RoundRules.Allocate(Open, null);
        for (var i = 0; i < RoundRules.MostAttempts; i++)
        {
            round = RoundRules.Claim(round);
            Assert.Equal(RoundState.Allocating, round.State);
        }

        Assert.Equal(RoundState.Failed, RoundRules.Claim(round).State);
    }

    [Fact]
    public void In_any_order_of_events_only_the_latest_claim_publishes_and_the_end_is_final()
    {
        var random = new Random(1);
        var publications = 0;
        for (var trial = 0; trial < 500; trial++)
        {
            var round = Open;
            List<long> fences = [-1];
            for (var i = 0; i < 20; i++)
            {
                var (before, fence) = (round, fences[random.Next(fences.Count)]);
                var choice = random.Next(20);
                StateAfter(() => round = choice switch
                {
                    < 4 => RoundRules.Allocate(round, null),
                    < 10 => RoundRules.Claim(round),
                    < 16 => RoundRules.Publish(round, fence, Totals),
                    < 19 => RoundRules.Fail(round, fence, "fault"),
                    _ => RoundRules.Cancel(round),
                });
                if (choice is >= 4 and < 10 && round.State == RoundState.Allocating)
                {
                    fences.Add(round.Fence);
                }

                Assert.Equal(before.Version + (round.State == before.State ? 0 : 1), round.Version);
                Assert.True(before.State is not (RoundState.Published or RoundState.Cancelled) || round == before);
                if (round.State == RoundState.Published && round != before)
                {
                    Assert.Equal(fences[^1], fence);
                    publications++;
                }
            }
        }

        Assert.InRange(publications, 50, 500);
    }

    private static string StateAfter(Func<Round> decide)
    {
        try
        {
            return decide().State.ToString();
        }
        catch (RefusedException error) when (error.Refusal == Refusal.Conflict)
        {
            return "refused";
        }
    }
}
