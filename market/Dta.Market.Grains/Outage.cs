namespace Dta.Market.Grains;

internal static class Outage
{
    /// <summary>Repeats a call while the database is away, rather than throwing away what was computed.</summary>
    public static async Task<T> WaitOutAsync<T>(Func<Task<T>> attempt, TimeProvider clock, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                return await attempt();
            }
            catch (RefusedException error) when (error.Refusal == Refusal.Unavailable)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), clock, stopping);
            }
        }
    }
}
