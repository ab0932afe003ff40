using Microsoft.Extensions.Configuration.Memory;

namespace Dta.Market.Server;

internal enum NodeEnding
{
    Stopped,

    /// <summary>The node lost its place in the cluster, and must start afresh to get another.</summary>
    Rejoin,
}

/// <summary>One life of a node: wait for what it depends on, migrate, serve, stop.</summary>
internal static partial class Node
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    public static WebApplicationBuilder CreateBuilder(string[] args)
    {
        // An installed tool finds its web client only beside itself.
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
        builder.Configuration.Sources.Insert(0, new MemoryConfigurationSource
        {
            InitialData = new Dictionary<string, string?>
            {
                ["Logging:LogLevel:Default"] = "Warning",
                ["Logging:LogLevel:Dta"] = "Information",
                ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
                ["Logging:LogLevel:Microsoft.AspNetCore.DataProtection"] = "Error",
                ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",
                ["Logging:LogLevel:Orleans"] = "Error",
                ["Logging:Console:FormatterName"] = "simple",
                ["Logging:Console:FormatterOptions:SingleLine"] = "true",
                ["Logging:Console:FormatterOptions:TimestampFormat"] = "yyyy-MM-ddTHH:mm:ss.fffK ",
            },
        });
        return builder;
    }

    public static async Task<NodeEnding> RunAsync(string[] args)
    {
        var builder = CreateBuilder(args);
        var settings = ServiceSettings.Read(builder.Configuration);
        if (settings.HasRedis && !settings.HasPostgres)
        {
            throw new InvalidDataException("A cluster shares one database. Give ConnectionStrings:Postgres as well.");
        }

        await using var claim = settings.HasPostgres ? null : DataFolder.Claim(settings);
        await using var database = DataFolder.Open(settings);
        await MigrateAsync(database, settings);
        await using var redis = settings.HasRedis ? await Silo.ConnectToRedisAsync(settings) : null;

        builder.AddMarket(settings, database, redis);
        await using var app = builder.Build();
        app.UseMarket();
        var firstManager = app.Services.GetRequiredService<FirstManager>();
        var membership = app.Services.GetRequiredService<Membership>();
        var logger = app.Services.GetRequiredService<ILogger<Membership>>();
        try
        {
            await app.Services.GetRequiredService<KeyRepository>().PrepareAsync();
            var setupToken = await firstManager.PrepareAsync();
            await app.StartAsync();
            FirstManager.Announce(app.Urls, setupToken);
        }
        catch (OperationCanceledException) when (app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            return membership.IsLost ? NodeEnding.Rejoin : NodeEnding.Stopped;
        }
        catch (Exception error) when (settings.HasPostgres && Silo.MayPass(error))
        {
            LogNotStarted(logger, error.Message);
            await StopAsync(app, logger);
            await Task.Delay(RetryDelay);
            return NodeEnding.Rejoin;
        }

        await Task.Delay(Timeout.Infinite, app.Lifetime.ApplicationStopping)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await StopAsync(app, logger);
        return membership.IsLost ? NodeEnding.Rejoin : NodeEnding.Stopped;
    }

    // Everything acknowledged is on disk, so an untidy stop loses nothing and must not keep the node from rejoining.
    private static async Task StopAsync(WebApplication app, ILogger logger)
    {
        try
        {
            await app.StopAsync();
        }
        catch (Exception error)
        {
            LogUntidyStop(logger, error.Message);
        }
    }

    private static async Task MigrateAsync(Database database, ServiceSettings settings)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                await Schema.MigrateAsync(database);
                return;
            }
            catch (RefusedException error) when (settings.HasPostgres)
            {
                if (attempt % 30 == 0)
                {
                    await Console.Error.WriteLineAsync($"Waiting for PostgreSQL: {error.InnerException?.Message}");
                }

                await Task.Delay(RetryDelay);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The node could not start, and will try again: {Reason}")]
    private static partial void LogNotStarted(ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "The node did not stop cleanly: {Reason}")]
    private static partial void LogUntidyStop(ILogger logger, string reason);
}
