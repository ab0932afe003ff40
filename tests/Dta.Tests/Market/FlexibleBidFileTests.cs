namespace Dta.Tests;

public sealed class FlexibleBidFileTests : IDisposable
{
    private const string Header = "traveler,origin,destination,departure_step,via,amount,"
        + "earliest_step,latest_step,early_cost_per_minute,late_cost_per_minute\n";

    private static readonly PermitMarket Market = SmallMarkets.TwoBridges(1);

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Blank_fields_mean_not_flexible_and_a_file_comes_back_exactly()
    {
        var bids = Read($"{Header}a,in,out,5,y,1,,,,\nb,in,out,5,y,1,2,9,0.125,0.4\nc,in,out,5,y,1,,7,,1\n");
        BidFlexibility?[] expected = [null, new(2, 9, 0.125m, 0.4m), new(5, 7, 0, 1)];
        Assert.Equal(expected, bids.Select(bid => bid.Flexibility));
        BidFile.Write(scratch["again.csv"], bids);
        Assert.Equal(expected, Market.ReadBids(scratch["again.csv"]).Select(bid => bid.Flexibility));
    }

    [Theory]
    [InlineData("b,in,out,5,y,1,6,9,0,0", "earliest_step", "does not hold the departure step")]
    [InlineData("b,in,out,5,y,1,0,4,0,0", "latest_step", "does not hold the departure step")]
    [InlineData("b,in,out,5,y,1,-1,9,0,0", "earliest_step", "outside the horizon")]
    [InlineData("b,in,out,5,y,1,0,50,0,0", "latest_step", "outside the horizon")]
    [InlineData("b,in,out,5,y,1,soon,9,0,0", "earliest_step", "not a")]
    [InlineData("b,in,out,5,y,1,0,9,-0.1,0", "early_cost_per_minute", "negative")]
    [InlineData("b,in,out,5,y,1,0,9,0,-0.00001", "late_cost_per_minute", "negative")]
    [InlineData("b,in,out,5,y,1,0,9,0,1e300", "late_cost_per_minute", "The cost is")]
    [InlineData("b,in,out,8:00,y,1,,,,", "departure_step", "runs from 00:00 to 00:25")]
    [InlineData("b,in,out,0:99,y,1,0,9,,", "departure_step", "not a clock time")]
    [InlineData("a,in,out,5,x,1,0,8,0,0", "traveler", "another range of steps or other costs in row 2")]
    public void A_fault_is_reported_with_its_row_and_field(string row, string field, string problem)
    {
        var fault = Assert.Throws<InputException>(() => Read($"{Header}a,in,out,5,y,1,0,9,0,0\n{row}\n"))
            .Faults.Single();
        Assert.EndsWith($"row 3, {field}", fault.Place);
        Assert.Contains(problem, fault.Problem);
    }

    [Fact]
    public void Departures_may_be_clock_times_and_ids_may_have_any_letter_case()
    {
        // Steps are 30 s long, and the horizon runs past midnight.
        var path = scratch.Write(
            "clock.csv",
            "Traveler,Origin,Destination,Departure time,Via,Amount,Latest time\n"
                + "a,IN,Out,11:52 PM,Y+x,1,00:03:40\nb,Side,OUT,0:01,y,1,\n");
        Assert.Equal(
            [("in", "out", 4, "x+y", 27), ("side", "out", 22, "y", (int?)null)],
            Market.ReadBids(path, new TimeOnly(23, 50)).Select(bid =>
                (bid.Origin, bid.Destination, bid.DepartureStep, bid.Offers[0].Via, bid.Flexibility?.LatestStep)));
    }

    [Theory]
    [InlineData("\"capacities\":[1,null]", "capacities", "has 2 entries, and the horizon has 3 windows")]
    [InlineData("\"capacities\":[1,-2,null]", "capacities[1]", "It is -2")]
    [InlineData("\"capacities\":[1,2.5,null]", "capacities[1]", "It is 2.5")]
    [InlineData("\"capacities\":[1,2,3],\"capacity\":1", "capacity", "also has capacities")]
    public void Faulty_capacities_are_refused_at_their_field(string permits, string field, string problem)
    {
        var fault = Assert.Throws<InputException>(() => WithPermits(permits)).Faults.Single();
        Assert.EndsWith($"market.bottlenecks[0].{field}", fault.Place);
        Assert.Contains(problem, fault.Problem);
    }

    [Fact]
    public void Capacities_come_back_from_a_scenario_file() => Assert.Equal(
        [4, null, 0],
        Scenario.Parse(WithPermits("\"capacities\":[4,null,0]").ToJson()).Market!.Bottlenecks[0].Capacities);

    private static Scenario WithPermits(string permits) => Scenario.Parse(
        Market.Scenario.ToBuilder().Market(null).Build().ToJson().TrimEnd()[..^1]
            + $$""","market":{"valueOfTimePerHour":1,"windowSteps":20,"""
            + $$""" "bottlenecks":[{"id":"x","cells":["x"],{{permits}}}]}"""
            + "}");

    private IReadOnlyList<Bid> Read(string text) => Market.ReadBids(scratch.Write("bids.csv", text));
}
