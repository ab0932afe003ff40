using System.Globalization;

namespace Dta.Market.Server;

/// <summary>For tests: the real time plus the seconds written in a file. No request can reach it.</summary>
internal sealed class MovedClock(string path) : TimeProvider
{
    private const int RereadMilliseconds = 20;

    private long readAt = -RereadMilliseconds;
    private double seconds;

    public static TimeProvider For(ServiceSettings settings, IHostEnvironment environment) =>
        string.IsNullOrEmpty(settings.Testing.ClockFile) ? System
        : environment.IsEnvironment("Testing") ? new MovedClock(settings.Testing.ClockFile)
        : throw new InvalidDataException("Testing:ClockFile is for tests, and needs --environment Testing.");

    public override DateTimeOffset GetUtcNow()
    {
        if (Environment.TickCount64 - readAt >= RereadMilliseconds)
        {
            // A file that is being rewritten is empty for a moment, and the clock must not jump back.
            var text = File.Exists(path) ? File.ReadAllText(path) : "";
            seconds = double.TryParse(text, CultureInfo.InvariantCulture, out var written) ? written : seconds;
            readAt = Environment.TickCount64;
        }

        return base.GetUtcNow().AddSeconds(seconds);
    }
}
