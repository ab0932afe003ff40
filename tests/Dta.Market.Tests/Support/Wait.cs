using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Dta.Market.Tests;

internal static class Wait
{
    /// <summary>Long enough for a loaded machine. It ends a hang, and measures nothing.</summary>
    public static readonly TimeSpan Longest = TimeSpan.FromMinutes(3);

    public static async Task UntilAsync(
        Func<Task<bool>> holds, [CallerArgumentExpression(nameof(holds))] string condition = "")
    {
        var watch = Stopwatch.StartNew();
        for (var pause = 10; !await holds(); pause = Math.Min(2 * pause, 200))
        {
            if (watch.Elapsed > Longest)
            {
                throw new TimeoutException($"Never came true: {condition}");
            }

            await Task.Delay(pause);
        }
    }

    public static Task UntilAsync(Func<bool> holds, [CallerArgumentExpression(nameof(holds))] string condition = "") =>
        UntilAsync(() => Task.FromResult(holds()), condition);
}
