using System.CommandLine;
using Dta.Market.Load;

// There is no option for an address: the driver loads only a service that it has started itself, on loopback.
var nodes = Bounded("--nodes", "1 for the embedded service, 2 for a cluster on PostgreSQL and Redis", 1, 1, 2);
var travelers = Bounded("--travelers", "Connected travelers", 2000, 1, 10_000);
var seconds = Bounded("--seconds", "Length of the warm-up and of each bidding phase", 10, 1, 60);
var rate = Bounded("--rate", "Bids a second in the paced phase; 0 for a tenth above the target", 0, 0, 50_000);
var method = new Option<string>("--method") { Description = "How to allocate", DefaultValueFactory = _ => "auto" }
    .AcceptOnlyFromAmong("auto", "genetic", "highest-bid");
var command = new RootCommand(
    "Measures the market service against its targets, and against the built checkout that DTA_RELEASED names, " +
    "if any. Exits with 1 if a target is missed.")
{
    nodes, travelers, seconds, rate, method,
};
command.SetAction(async (given, stopping) =>
{
    await using var run = new LoadRun(
        given.GetValue(nodes), given.GetValue(travelers), given.GetValue(seconds), given.GetValue(rate),
        given.GetValue(method)!);
    return await run.MeasureAsync().WaitAsync(TimeSpan.FromMinutes(10), stopping) ? 0 : 1;
});
return await command.Parse(args).InvokeAsync(new() { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });

static Option<int> Bounded(string name, string description, int usual, int least, int most)
{
    var option = new Option<int>(name) { Description = description, DefaultValueFactory = _ => usual };
    option.Validators.Add(result =>
    {
        if (result.Tokens is [var token] && int.TryParse(token.Value, out var value) && (value < least || value > most))
        {
            result.AddError($"{name} takes {least} to {most}.");
        }
    });
    return option;
}
