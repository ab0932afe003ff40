using System.Globalization;

namespace Dta.Market.Tests;

/// <summary>Sets the time of the services that were started with its <see cref="Settings"/>.</summary>
internal sealed class ClockFile(string path)
{
    private TimeSpan offset;

    public string[] Settings =>
        ["--environment=Testing", $"--Testing:ClockFile={path}", "--Accounts:SessionHours=8760"];

    public DateTimeOffset Now => DateTimeOffset.UtcNow + offset;

    public void Set(DateTimeOffset time)
    {
        offset = time - DateTimeOffset.UtcNow;
        File.WriteAllText($"{path}.new", offset.TotalSeconds.ToString(CultureInfo.InvariantCulture));
        File.Move($"{path}.new", path, overwrite: true);
    }

    /// <summary>Moves the clock forwards, and waits until the service has followed.</summary>
    public Task MoveAsync(DateTimeOffset time, Caller caller)
    {
        Set(time);
        return Wait.UntilAsync(async () => (await caller.InsistAsync("GET", "market")).Time("now") >= time);
    }
}
