using Dta;

var scenario = new ScenarioBuilder("bridge or bypass", stepSeconds: 6, steps: 120)
    .Source("home").Sink("work")
    .Road("bridge", maxFlow: 2, maxVehicles: 12, cells: 4).Connect("home", "bridge", "work")
    .Road("bypass", maxFlow: 6, maxVehicles: 24, cells: 10).Connect("home", "bypass", "work")
    .Demand("home", "work", vehiclesPerStep: 5, start: 0, end: 40)
    .Build();
Console.WriteLine($"All on the bridge: {Simulator.Run(scenario).Summary.TotalTravelTimeHours:F2} h");
var best = Optimizer.Solve(scenario);
Console.WriteLine(best);
best.Save("results/bridge");
