namespace Dta.Import;

/// <summary>Chooses the step and the links' cells so that whole trips keep their free-flow times.</summary>
internal sealed class TrueCutting
{
    /// <summary>At a default step, trips are off by no more than this, one with another.</summary>
    private const double TripTolerance = 0.04;

    /// <summary>The same for their total.</summary>
    private const double NetTolerance = 0.02;

    /// <summary>The same for the ways on from every link, which are shorter and which only detours take.</summary>
    private const double DetourTolerance = 0.08;

    /// <summary>The same for the waits at signals.</summary>
    private const double WaitTolerance = 0.08;

    /// <summary>Every trip stands a step in its source, which must not swell the totals by more than a tenth.</summary>
    private const double LeastStepsPerTrip = 10;

    /// <summary>A net error below this is not worth another balancing.</summary>
    private const double Settled = 0.004;

    private const int MostBalancings = 4;
    private const int MostDestinationsTried = 64;

    private readonly RoadNetwork network;
    private readonly TurnGraph turns;
    private readonly FreeFlowPaths paths;
    private readonly Lazy<CellBalancer> balancer;
    private readonly bool[] needsCell;
    private readonly double meanSeconds;

    /// <summary>By step: the best balancing so far.</summary>
    private readonly Dictionary<double, (TimeError Error, double Stretch)> tried = [];

    /// <summary>The pairs of some destinations, on which a cutting is tried.</summary>
    private readonly IGrouping<int, int>[] trials;

    public TrueCutting(RoadNetwork network, TurnGraph turns, OpenTurns open, FreeFlowPaths paths, double peakPerHour)
    {
        (this.network, this.turns, this.paths, meanSeconds) = (network, turns, paths, paths.MeanSeconds);
        balancer = new(() => new CellBalancer(network, open, paths));
        needsCell = LimitingLinks.Of(network, open, paths, peakPerHour);
        var all = Enumerable.Range(0, paths.Pairs.Count).Where(paths.Serves)
            .GroupBy(pair => paths.Pairs[pair].Destination)
            .OrderByDescending(pairs => pairs.Sum(pair => paths.Pairs[pair].Trips)).ToArray();
        var stride = (all.Length + MostDestinationsTried - 1) / MostDestinationsTried;
        trials = [.. all.Where((_, rank) => rank % stride == stride / 2)];
    }

    /// <summary>The longest of the steps, which rise, that is true; failing that the shortest.</summary>
    public (Cutting Cutting, string Reason) Choose(double[] steps)
    {
        const string Exact = "which fits the network's times exactly";
        var errors = steps.ToDictionary(step => step, step => Rounding.OfWaits(network, paths, step));
        bool FitsExactly(double step) => errors[step] < 1e-6 && IsWhole(step);
        foreach (var step in steps.Reverse().Where(step => errors[step] <= WaitTolerance))
        {
            if (FitsExactly(step))
            {
                return (At(step), Exact);
            }

            if ((trials.Length == 0 || LeastStepsPerTrip * step <= meanSeconds) && At(step) is var cutting
                && IsTrue(cutting))
            {
                var exact = steps.LastOrDefault(finer => finer < step && finer >= step / 2 && FitsExactly(finer));
                return exact > 0
                    ? (At(exact), Exact)
                    : (cutting, "the longest that keeps the times of trips true");
            }
        }

        // Trips of a second or two are true only at a step that divides them.
        var dividing = Math.Max(0.5, Math.Round(meanSeconds / Math.Ceiling(meanSeconds / steps[0]), 2));
        var shortest = At(steps[0]);
        return (
            meanSeconds > 0 && !IsTrue(shortest) && At(dividing) is var fitted && OfTrips(fitted).Mean <= TripTolerance
                ? fitted
                : shortest,
            "as the trips or their links are very short");
    }

    /// <summary>The cells at a given step.</summary>
    public Cutting At(double stepSeconds)
    {
        if (trials.Length == 0
            || (IsWhole(stepSeconds) && network.Links.All(link => link.Seconds > 0 || !link.HasCells)))
        {
            var rounded = Cutting.LinkByLink(network, stepSeconds);
            var counts = rounded.Cells.Zip(needsCell, (cells, needs) => needs ? Math.Max(1, cells) : cells);
            return rounded with { Cells = [.. counts] };
        }

        // Drivers find the routes that rounding has made quicker, so the routes' times are aimed a little high.
        var (best, least, stretch) = ((Cutting?)null, double.PositiveInfinity, 1.0);
        for (var round = 0; round < MostBalancings; round++)
        {
            var cutting = new Cutting(stepSeconds, balancer.Value.Cut(stepSeconds, needsCell, stretch));
            var error = OfTrips(cutting);
            if (error.Mean + Math.Abs(error.Net) < least)
            {
                (best, least) = (cutting, error.Mean + Math.Abs(error.Net));
                tried[stepSeconds] = (error, stretch);
            }

            if (Math.Abs(error.Net) < Settled)
            {
                break;
            }

            stretch /= 1 + Math.Clamp(error.Net, -0.2, 0.2);
        }

        return best!;
    }

    /// <summary>A cutting with a cell on each of some roads, changed as little as keeps the trips' times.</summary>
    public Cutting WithCellsOn(Cutting cutting, IReadOnlyCollection<string> roads)
    {
        var named = roads.ToHashSet(StringComparer.OrdinalIgnoreCase);
        bool[] needs =
        [
            .. network.Links.Select((link, number) =>
                needsCell[number] || named.Contains(link.Road) || named.Contains(link.Id)),
        ];
        var stretch = tried.TryGetValue(cutting.StepSeconds, out var trial) ? trial.Stretch : 1;
        return needs.Where((need, link) => need && cutting.Cells[link] == 0).Any()
            ? cutting with { Cells = balancer.Value.Cut(cutting.StepSeconds, needs, stretch, cutting.Cells) }
            : cutting;
    }

    private bool IsWhole(double stepSeconds) =>
        network.Links.All(
            link => Math.Abs(Math.IEEERemainder(link.Seconds, stepSeconds)) < 1e-6 * link.Seconds + 1e-12);

    private bool IsTrue(Cutting cutting)
    {
        if (trials.Length == 0)
        {
            return Rounding.OfLinks(network, paths, cutting).Mean <= TripTolerance;
        }

        var detours = TimeError.Of(paths.Routes.Where(route => route.Trips == 0)
            .Select(route => (1.0, route.Links.Sum(cutting.Seconds), route.Seconds)));
        var trips = tried.TryGetValue(cutting.StepSeconds, out var trial) ? trial.Error : OfTrips(cutting);
        return trips.Mean <= TripTolerance && Math.Abs(trips.Net) <= NetTolerance && detours.Mean <= DetourTolerance;
    }

    /// <summary>The error of the trips on the routes that are quickest in cells.</summary>
    private TimeError OfTrips(Cutting cutting)
    {
        var tree = new QuickestTree(turns, [.. cutting.Cells.Select(cells => cells * cutting.StepSeconds)]);
        return TimeError.Of(trials.SelectMany(pairs =>
        {
            tree.Towards(network.Zones[pairs.Key]);
            return pairs.Select(pair => (
                paths.Pairs[pair].Trips,
                tree.SecondsFrom(tree.FirstLink(network.Zones[paths.Pairs[pair].Origin])),
                paths.PairSeconds[pair]));
        }));
    }
}
