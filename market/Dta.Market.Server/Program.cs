using System.Data.Common;
using Dta;
using Dta.Market.Server;

OptionName.Audience = Audience.Service;
try
{
    if (args is [var first, ..] && Commands.IsCommand(first))
    {
        await Commands.RunAsync(args);
        return 0;
    }

    // Computing keeps pool threads busy for seconds. With spare ones, requests do not wait for the pool to grow.
    ThreadPool.SetMinThreads(8 + (4 * Environment.ProcessorCount), Environment.ProcessorCount);
    using var termination = new Termination();
    while (await Node.RunAsync(args) == NodeEnding.Rejoin && !termination.IsRequested)
    {
    }

    return 0;
}
catch (Exception error) when (error
    is InvalidDataException or IOException or UnauthorizedAccessException or DbException or RefusedException)
{
    var cause = error is RefusedException { InnerException: { } inner } ? $" ({inner.Message})" : "";
    await Console.Error.WriteLineAsync($"dta-market: {error.Message}{cause}");
    return 2;
}
