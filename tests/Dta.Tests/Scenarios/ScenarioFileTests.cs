namespace Dta.Tests;

public class ScenarioFileTests
{
    private const string Corridor = """
        {
          "format": "dta-scenario/1", "name": "c", "stepSeconds": 6, "steps": 10,
          "cells": [
            {"id": "in", "kind": "source"},
            {"id": "a", "kind": "road", "maxFlow": 4, "maxVehicles": 12, "signal": {"cycle": 4, "green": [[0, 2]]}},
            {"id": "out", "kind": "sink"}
          ],
          "connectors": [["in", "a"], ["a", "out"]],
          "demand": [{"origin": "in", "destination": "out", "start": 0, "end": 5, "vehiclesPerStep": 3}],
          "initial": [{"cell": "a", "destination": "out", "vehicles": 2}],
          "market": {"valueOfTimePerHour": 15, "bottlenecks": [{"id": "n", "cells": ["a"], "capacity": 7}]}
        }
        """;

    [Fact]
    public void Every_field_is_read()
    {
        var scenario = Scenario.Parse(Corridor);

        Assert.Equal(("c", 6, 10, 17), (scenario.Name, scenario.StepSeconds, scenario.Steps, scenario.Trips));
        Assert.Equal(
            (4, 12, 1), (scenario.Cells[1].MaxFlow, scenario.Cells[1].MaxVehicles, scenario.Cells[1].WaveRatio));
        Assert.Equal([new GreenWindow(0, 2)], scenario.Cells[1].Signal!.Green);
        Assert.Equal([new Connector("in", "a"), new Connector("a", "out")], scenario.Connectors);
        Assert.Equal([new Demand("in", "out", 3, 0, 5)], scenario.Demand);
        Assert.Equal([new InitialVehicles("a", "out", 2)], scenario.Initial);
        var market = scenario.Market!;
        Assert.Equal((15, null, 7), (market.ValueOfTimePerHour, market.WindowSteps, market.Bottlenecks[0].Capacity));
    }

    [Theory]
    [InlineData("[\"a\", \"out\"]", "[\"a\", \"out\"], [\"a\", \"ot\"]", "line 8, connectors[2][1]", "unknown")]
    [InlineData("[\"a\", \"out\"]", "[\"a\", \"out\"], [\"a\", \"out\"]", "line 8, connectors[2]", "duplicate")]
    [InlineData("[\"a\", \"out\"]", "[\"a\", \"out\"], [\"out\", \"a\"]", "connectors[2]", "leaves a sink")]
    [InlineData("[\"a\", \"out\"]", "[\"a\", \"out\"], [\"a\"]", "connectors[2]", "not a pair")]
    [InlineData("\"sink\"}", "\"sink\"}, {\"id\": \"in\", \"kind\": \"sink\"}", "line 6, cells[3].id", "duplicate")]
    [InlineData("\"maxFlow\": 4", "\"maxFlow\": -4", "line 5, cells[1].maxFlow", "-4")]
    [InlineData("\"maxFlow\": 4", "\"maxFlow\": 1e999", "cells[1].maxFlow", "finite")]
    [InlineData("\"maxFlow\": 4", "\"maxFlow\": \"NaN\"", "cells[1].maxFlow", "finite")]
    [InlineData("\"maxFlow\": 4,", "", "line 5, cells[1].maxFlow", "has none")]
    [InlineData("\"maxFlow\": 4", "\"maxFlow\": 4, \"waveRatio\": 3", "cells[1].waveRatio", "(0, 1]")]
    [InlineData("\"maxFlow\": 4", "\"maxFlow\": 4, \"wave_ratio\": 0.5", "cells[1].wave_ratio", "waveRatio")]
    [InlineData("\"source\"", "\"source\", \"maxVehicles\": 9", "cells[0].maxVehicles", "not a road")]
    [InlineData("\"source\"", "\"origin\"", "cells[0].kind", "source, road or sink")]
    [InlineData("[[0, 2]]", "[[3, 5]]", "cells[1].signal.green[0]", "within the cycle")]
    [InlineData("\"end\": 5", "\"end\": 11", "line 9, demand[0].end", "past the horizon")]
    [InlineData("\"start\": 0", "\"start\": 0.5", "demand[0].start", "whole")]
    [InlineData("\"origin\": \"in\"", "\"origin\": \"a\"", "demand[0].origin", "not a source")]
    [InlineData("[\"in\", \"a\"], ", "", "demand[0].destination", "cannot be reached")]
    [InlineData("\"vehicles\": 2", "\"vehicles\": 13", "initial[0].vehicles", "room for 12")]
    [InlineData("\"id\": \"n\"", "\"id\": \"n+m\"", "market.bottlenecks[0].id", "+")]
    [InlineData("\"steps\": 10", "\"steps\": 2000000", "line 2, steps", "1,000,000")]
    [InlineData("scenario/1", "scenario/2", "line 2, format", "later version")]
    [InlineData("\"steps\": 10,", "\"steps\": 10", "line 3", "JSON is broken")]
    public void A_fault_is_named_with_its_place(string good, string bad, string place, string words)
    {
        var refusal = Assert.Throws<InputException>(() => Scenario.Parse(Corridor.Replace(good, bad), "c.json"));

        var fault = Assert.Single(refusal.Faults);
        Assert.StartsWith("c.json", fault.Place);
        Assert.Contains(place, fault.Place);
        Assert.Contains(words, fault.ToString());
        Assert.NotEmpty(fault.Remedy);
    }

    [Fact]
    public void All_faults_come_at_once()
    {
        var broken = Corridor.Replace("\"maxFlow\": 4", "\"maxFlow\": true").Replace("\"end\": 5", "\"end\": 50")
            .Replace("[\"in\", \"a\"], ", "");

        var refusal = Assert.Throws<InputException>(() => Scenario.Parse(broken));

        Assert.Equal(
            ["cells[1].maxFlow", "demand[0].end", "demand[0].destination"],
            refusal.Faults.Select(fault => fault.Place.Split(", ")[^1]));
    }

    [Fact]
    public void What_is_written_holds_all_that_was_read()
    {
        var written = System.Text.Json.Nodes.JsonNode.Parse(Scenario.Parse(Corridor).ToJson());

        var expected =
            System.Text.Json.Nodes.JsonNode.Parse(Corridor.Replace("\"cycle\": 4", "\"cycle\": 4, \"offset\": 0"));
        Assert.True(System.Text.Json.Nodes.JsonNode.DeepEquals(expected, written), written!.ToJsonString());
    }

    [Theory]
    [InlineData("two-routes", 18, 18, 120, 200)]
    [InlineData("springfield-20-medium", 316, 387, 400, 6750)]
    [InlineData("springfield-40-heavy", 632, 780, 500, 11670)]
    public void Built_in_scenarios_have_their_known_sizes(
        string name, int cells, int connectors, int steps, double trips)
    {
        var scenario = Scenario.BuiltIn(name);

        Assert.Equal((cells, connectors, steps), (scenario.Cells.Count, scenario.Connectors.Count, scenario.Steps));
        Assert.Equal(trips, scenario.Trips, 0.5);
    }

    [Fact]
    public void A_scenario_does_not_change_with_the_lists_that_it_was_built_from()
    {
        List<GreenWindow> green = [new(0, 1)];
        var builder = new ScenarioBuilder("s", 6, 5).Road("a", 1, 2, signal: new Signal(2, 0, green));
        var scenario = builder.Build();

        green.Clear();
        builder.Sink("out");

        Assert.Single(Assert.Single(scenario.Cells).Signal!.Green);
    }
}
