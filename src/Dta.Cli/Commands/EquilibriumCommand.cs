using System.CommandLine;

namespace Dta.Cli;

internal sealed class EquilibriumCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var defaults = new EquilibriumOptions();
        var gap = Flags.Number("--gap", $"The relative gap at which to stop. Default: {defaults.Gap}.", "fraction");
        var iterations = Flags.Whole("--iterations", $"The most projection steps. Default: {defaults.MostIterations}.");
        var routes = new Option<string>("--routes")
        {
            Description = "A CSV file of route,cells. OD pairs that it has routes for keep to those.",
            HelpName = "file",
        };
        var command = new Command(
            "equilibrium", "Predict the traffic when everyone takes the route that is quickest for them.")
        {
            gap, routes, iterations,
        };
        var run = new RunFlags(command);
        command.SetAction(parsed =>
        {
            var scenario = run.Load(parsed, terminal);
            var options = run.Apply(parsed, new EquilibriumOptions
            {
                Gap = parsed.GetValue(gap) ?? defaults.Gap,
                MostIterations = parsed.GetValue(iterations) ?? defaults.MostIterations,
                Routes = parsed.GetValue(routes) is { } path ? RouteFile.Read(path, scenario) : [],
            });
            EquilibriumResult result;
            using (var progress = new ProgressLine(terminal))
            {
                result = Equilibrium.Solve(scenario, options, progress, terminal.Cancellation);
            }

            return run.Finish(parsed, terminal, result.Traffic, Describe(result, options));
        });
        return command;
    }

    private static string Describe(EquilibriumResult result, EquilibriumOptions options)
    {
        var among = options.Routes.Count > 0
            ? "the routes given, and the whole network for other pairs"
            : "the whole network";
        var ending = result.StopReason == RunStatus.GapReached ? "It stopped on reaching" : "It fell short of";
        return $"Relative gap: {ResultWording.Percent(result.RelativeGap)}, against {among}. "
            + $"{ending} the target of {ResultWording.Percent(options.Gap)}.";
    }
}
