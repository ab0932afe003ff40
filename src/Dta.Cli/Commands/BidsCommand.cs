using System.CommandLine;

namespace Dta.Cli;

internal sealed class BidsCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var defaults = new SimulatedBidOptions();
        var file = new Option<string>("--out")
        {
            Description = "The CSV file to write.",
            HelpName = "file",
            Required = true,
        };
        var seed = Flags.Whole("--seed", $"The same seed gives the same bids. Default: {defaults.Seed}.");
        var count = Flags.Whole("--count", "How many travelers bid. Default: by --share.");
        var share = Flags.Number(
            "--share",
            $"The part that bids of the trips whose quickest route is priced. Default: {defaults.Share}.",
            "fraction");
        var highest = Flags.Number(
            "--highest", $"Amounts are uniform from 0 to this. Default: {defaults.HighestAmount}.", "amount");
        var command = new Command("bids", "Write simulated bids for a scenario's market.")
        {
            file, seed, count, share, highest,
        };
        var scenario = new ScenarioArgument();
        scenario.AddTo(command);
        command.SetAction(parsed =>
        {
            var bids = PermitMarket.Of(scenario.Load(parsed, terminal)).SimulateBids(new SimulatedBidOptions
            {
                Seed = parsed.GetValue(seed) ?? defaults.Seed,
                Count = parsed.GetValue(count),
                Share = parsed.GetValue(share) ?? defaults.Share,
                HighestAmount = parsed.GetValue(highest) is { } top
                    ? (decimal)Math.Clamp(top, -1e20, 1e20)
                    : defaults.HighestAmount,
            });
            var (path, amounts) = (parsed.GetRequiredValue(file), bids.Sum(bid => bid.Offers.Count));
            BidFile.Write(path, bids);
            terminal.Out.WriteLine($"{amounts:N0} simulated bids of {bids.Count:N0} travelers are in {path}.");
            return ExitStatus.Done;
        });
        return command;
    }
}
