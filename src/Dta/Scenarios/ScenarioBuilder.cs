namespace Dta;

/// <summary>Collects the parts of a scenario. <see cref="Build()"/> checks them all at once.</summary>
/// <param name="name">A label.</param>
/// <param name="stepSeconds">The length of a step.</param>
/// <param name="steps">The horizon.</param>
public sealed partial class ScenarioBuilder(string name, double stepSeconds, int steps)
{
    private readonly Dictionary<string, (string First, string Last)> roadEnds = [];

    internal string Name { get; set; } = name;

    internal string? Credit { get; set; }

    internal InputNotes Notes { get; set; } = InputNotes.None;

    internal double StepSeconds { get; } = stepSeconds;

    internal int Steps { get; private set; } = steps;

    internal List<Cell> Cells { get; } = [];

    internal List<Connector> Connectors { get; } = [];

    internal List<Demand> Trips { get; } = [];

    internal List<InitialVehicles> InitialState { get; } = [];

    internal MarketSetup? MarketSetup { get; private set; }

    internal List<Restriction> Restrictions { get; } = [];

    internal List<Toll> Tolls { get; } = [];

    internal MergeRule MergeRule { get; private set; }

    internal double? ValueOfTimePerHour { get; private set; }

    /// <summary>Adds a cell where trips start.</summary>
    public ScenarioBuilder Source(string id, double? maxFlow = null) =>
        Add(new Cell(id, CellKind.Source) { MaxFlow = maxFlow });

    /// <summary>Adds a cell where trips end.</summary>
    public ScenarioBuilder Sink(string id, double? maxFlow = null) =>
        Add(new Cell(id, CellKind.Sink) { MaxFlow = maxFlow });

    /// <summary>
    /// Adds a road. One of several cells has the ids <c>id.1</c>, <c>id.2</c> and so on, and
    /// <see cref="Connect"/> takes <paramref name="id"/> to mean its ends.
    /// </summary>
    /// <param name="id">Its name.</param>
    /// <param name="maxFlow">Vehicles per step.</param>
    /// <param name="maxVehicles">Vehicles that each cell holds when jammed.</param>
    /// <param name="cells">Steps that it takes at free flow.</param>
    /// <param name="waveRatio">Backward wave speed over free-flow speed.</param>
    /// <param name="signal">The signal at its end.</param>
    public ScenarioBuilder Road(
        string id, double maxFlow, double maxVehicles, int cells = 1, double waveRatio = 1, Signal? signal = null)
    {
        if (cells is < 1 or > ScenarioLimits.Cells)
        {
            throw new InputException(
                $"road \"{id}\", cells", $"It is {cells}.", $"Use 1 to {ScenarioLimits.Cells:N0}.");
        }

        var ids = cells == 1 ? [id] : Enumerable.Range(1, cells).Select(number => $"{id}.{number}").ToArray();
        Cells.AddRange(ids.Select((cell, index) => new Cell(cell, CellKind.Road)
        {
            MaxFlow = maxFlow,
            MaxVehicles = maxVehicles,
            WaveRatio = waveRatio,
            Road = id,
            Signal = index == cells - 1 ? signal : null,
        }));
        Connectors.AddRange(ids.Zip(ids.Skip(1), (from, to) => new Connector(from, to)));
        roadEnds[id] = (ids[0], ids[^1]);
        return this;
    }

    /// <summary>Connects each cell, or road added before, to the next.</summary>
    public ScenarioBuilder Connect(params string[] path) =>
        Add(path.Zip(path.Skip(1), (from, to) => new Connector(Ends(from).Last, Ends(to).First)));

    /// <summary>Adds trips that depart at a steady rate over the steps [start, end).</summary>
    public ScenarioBuilder Demand(string origin, string destination, double vehiclesPerStep, int start, int end) =>
        Add(new Demand(origin, destination, vehiclesPerStep, start, end));

    /// <summary>Adds vehicles that are under way at step 0.</summary>
    public ScenarioBuilder Initial(string cell, string destination, double vehicles) =>
        Add(new InitialVehicles(cell, destination, vehicles));

    /// <summary>
    /// Lets at most <paramref name="maxInflow"/> vehicles a step into a cell, or a road added before, over the steps
    /// [start, end). 0 closes it.
    /// </summary>
    public ScenarioBuilder Restrict(string road, double maxInflow, int start, int end) =>
        AddRestrictions([new Restriction(Ends(road).First, start, end, maxInflow)]);

    /// <summary>Charges for entering a cell, or a road added before, over the steps [start, end).</summary>
    public ScenarioBuilder Toll(string road, double amount, int start, int end) =>
        AddTolls([new Toll(Ends(road).First, start, end, amount)]);

    /// <summary>Sets what an hour is worth to drivers who weigh tolls; null for the market's value, or 15.31.</summary>
    public ScenarioBuilder ValueOfTime(double? perHour)
    {
        ValueOfTimePerHour = perHour;
        return this;
    }

    /// <summary>Sets how a full merge is shared.</summary>
    public ScenarioBuilder Merges(MergeRule rule)
    {
        MergeRule = rule;
        return this;
    }

    /// <summary>Sets the permit market, or with null removes it.</summary>
    public ScenarioBuilder Market(MarketSetup? market)
    {
        MarketSetup = market;
        return this;
    }

    /// <summary>Changes the horizon.</summary>
    public ScenarioBuilder Horizon(int steps)
    {
        Steps = steps;
        return this;
    }

    /// <summary>Adds cells.</summary>
    public ScenarioBuilder Add(params IEnumerable<Cell> cells) => Append(Cells, cells);

    /// <summary>Adds connectors.</summary>
    public ScenarioBuilder Add(params IEnumerable<Connector> connectors) => Append(Connectors, connectors);

    /// <summary>Adds demand.</summary>
    public ScenarioBuilder Add(params IEnumerable<Demand> demand) => Append(Trips, demand);

    /// <summary>Adds to the initial state.</summary>
    public ScenarioBuilder Add(params IEnumerable<InitialVehicles> initial) => Append(InitialState, initial);

    /// <summary>Adds restrictions.</summary>
    public ScenarioBuilder AddRestrictions(IEnumerable<Restriction> restrictions) => Append(Restrictions, restrictions);

    /// <summary>Adds tolls.</summary>
    public ScenarioBuilder AddTolls(IEnumerable<Toll> tolls) => Append(Tolls, tolls);

    /// <summary>Checks the parts and makes the scenario.</summary>
    /// <exception cref="InputException">It lists every fault.</exception>
    public Scenario Build() => new ScenarioValidator(this, new ScenarioFaults(path => $"{Name}, {path}")).Build();

    private (string First, string Last) Ends(string id) => roadEnds.GetValueOrDefault(id, (id, id));

    private ScenarioBuilder Append<T>(List<T> list, IEnumerable<T> items)
    {
        list.AddRange(items);
        return this;
    }
}
