using Dta;

var scenario = new ScenarioBuilder("bridge or bypass", stepSeconds: 6, steps: 60)
    .Source("home").Sink("work")
    .Road("bridge", maxFlow: 2, maxVehicles: 12, cells: 4).Connect("home", "bridge", "work")
    .Road("bypass", maxFlow: 6, maxVehicles: 24, cells: 10).Connect("home", "bypass", "work")
    .Demand("home", "work", vehiclesPerStep: 5, start: 0, end: 40)
    .Build();

var advice = new List<TurnShare>();
RunResult Traffic() => Simulator.Run(scenario, new SimulationOptions { Guidance = Guidance.From(scenario, advice) });

// The controller: fill the bridge, and send everyone else round.
for (var step = 0; step < scenario.Steps; step++)
{
    var waiting = Traffic().Occupancy("home")[step];
    var toBridge = waiting > 2 ? 2 / waiting : 1;
    advice.Add(new TurnShare(step, "home", "work", "bridge.1", toBridge));
    advice.Add(new TurnShare(step, "home", "work", "bypass.1", 1 - toBridge));
}

Console.WriteLine($"Selfish drivers: {Equilibrium.Solve(scenario).Traffic.Summary.TotalTravelTimeHours:F2} h");
Console.WriteLine($"This controller: {Traffic().Summary.TotalTravelTimeHours:F2} h");
Console.WriteLine($"No controller can beat: {Optimizer.Solve(scenario).Summary.LowerBoundHours:F2} h");
