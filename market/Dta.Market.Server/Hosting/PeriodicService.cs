namespace Dta.Market.Server;

/// <summary>Work that a node repeats. An outage is logged when it starts and when it ends, not at every tick.</summary>
internal abstract partial class PeriodicService(TimeSpan interval, ILogger logger) : BackgroundService
{
    protected abstract Task TickAsync(CancellationToken stopping);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        var failing = false;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await TickAsync(stoppingToken).WaitAsync(stoppingToken);
                if (failing)
                {
                    LogRecovered(logger);
                }

                failing = false;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (!failing)
                {
                    LogFailing(logger, (error.InnerException ?? error).Message);
                }

                failing = true;
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Failing, and will keep trying: {Reason}")]
    private static partial void LogFailing(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "Working again")]
    private static partial void LogRecovered(ILogger logger);
}
