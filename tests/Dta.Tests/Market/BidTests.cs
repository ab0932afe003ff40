namespace Dta.Tests;

public sealed class BidTests
{
    private const string Header = "traveler,origin,destination,departure_step,via,amount\n";

    private static readonly PermitMarket Market = SmallMarkets.TwoBridges(1);

    [Fact]
    public void Each_via_is_offered_with_the_time_that_it_saves()
    {
        var trip = SmallMarkets.Bridge(permits: 4).Offers.Single();
        Assert.Equal(["in", "round.1", "round.2", "round.3", "round.4", "out"], trip.FreeRoute.Cells);
        var priced = trip.PricedRoutes.Single();
        Assert.Equal(
            ("bridge", 120, 120, 180),
            (priced.Via, priced.FreeFlowSeconds, priced.ExpectedSeconds, priced.SecondsSaved));
        Assert.Equal(["x+y", "y", "x"], Market.Offers[0].PricedRoutes.Select(route => route.Via));
        Assert.Equal(["y"], Market.OffersAt("side", "out", 40)!.PricedRoutes.Select(route => route.Via));
        Assert.Null(Market.OffersAt("side", "out", 50));
    }

    [Fact]
    public void A_pair_that_cannot_avoid_the_bottlenecks_is_named()
    {
        var blocked = Market.Scenario.ToBuilder().Market(new(15, null, [new("a", ["x"], 1), new("b", ["xr.2"], 1)]))
            .Build();
        Assert.Contains(
            "from in to out", Assert.Throws<InputException>(() => PermitMarket.Of(blocked)).Faults.Single().Problem);
        Assert.Contains(
            "no market", Assert.Throws<InputException>(() => PermitMarket.Of(Scenario.BuiltIn("corridor"))).Message);
    }

    [Theory]
    [InlineData("b,nowhere,out,0,y,1", "origin", "No OD pair starts at 'nowhere'")]
    [InlineData("b,in,side,0,y,1", "destination", "No OD pair goes from in to 'side'")]
    [InlineData("b,side,out,0,x,1", "via", "not on offer")]
    [InlineData("b,in,out,0,y+y,1", "via", "not on offer")]
    [InlineData("b,in,out,0,,1", "via", "not on offer")]
    [InlineData("b,in,out,50,y,1", "departure_step", "outside the horizon")]
    [InlineData("b,in,out,-1,y,1", "departure_step", "outside the horizon")]
    [InlineData("b,in,out,1.5,y,1", "departure_step", "whole number")]
    [InlineData("b,in,out,0,y,-0.01", "amount", "negative")]
    [InlineData("b,in,out,0,y,1.005", "amount", "fraction of a cent")]
    [InlineData("b,in,out,0,y,1000000.01", "amount", "too large")]
    [InlineData(",in,out,0,y,1", "traveler", "no name")]
    [InlineData("a,side,out,0,y,1", "traveler", "another trip in row 2")]
    [InlineData("a,in,out,1,y,1", "traveler", "another trip in row 2")]
    [InlineData("a,in,out,0,y + x,1", "via", "already bids for this via in row 2")]
    public void A_faulty_bid_is_reported_with_its_row_and_field(string row, string field, string problem)
    {
        using var scratch = new ScratchFolder();
        var path = scratch.Write("bids.csv", $"{Header}a,in,out,0,x+y,2\n{row}\n");
        var fault = Assert.Throws<InputException>(() => Market.ReadBids(path)).Faults.Single();
        Assert.Equal($"{path}, row 3, {field}", fault.Place);
        Assert.Contains(problem, fault.Problem);
    }

    [Fact]
    public void A_single_bid_has_all_its_faults_placed_at_their_fields()
    {
        var bid = new Bid(" ", "in", "out", 99, [new("x", 1), new("z", 0.001m), new("x", 2), null!]);
        Assert.Equal(
            [
                "traveler", "departureStep", "offers[1].via", "offers[1].amount", "offers[2].via", "offers[3].via",
                "offers[3].amount",
            ],
            Market.Check(bid).Select(fault => fault.Place));
        Assert.Equal(["origin", "offers"], Market.Check(new("a", null!, null!, 0, null!)).Select(fault => fault.Place));
        Assert.Equal([new BidOffer("x+y", 1)], Market.Normalize(new("a", "in", "out", 0, [new("y+x", 1)])).Offers);
    }

    [Fact]
    public void Nothing_is_allocated_while_a_bid_or_option_is_at_fault()
    {
        var bid = new Bid("a", "in", "out", 0, [new("x", 1)]);
        var options = new AllocationOptions { TimeWeight = double.NaN, Population = 1 };
        var refusal = Assert.Throws<InputException>(() => Market.Allocate([bid, bid], options));
        Assert.Equal(
            ["AllocationOptions.TimeWeight", "AllocationOptions.Population", "bids[1].traveler"],
            refusal.Faults.Select(fault => fault.Place));
        Assert.Equal(["timeWeight", "population"], options.Check().Select(fault => fault.Place));
    }

    [Fact]
    public void Awkward_names_stay_text_in_a_file_and_come_back_exactly()
    {
        using var scratch = new ScratchFolder();
        string[] names = ["=1+1", "'=1+1", "O'Neil", "'quoted", "a,\"b\"", " padded ", "Zoë", "-", "two\nlines"];
        BidFile.Write(
            scratch["bids.csv"],
            names.Select(name => new Bid(name, "in", "out", 3, [new("x+y", 0.1m), new("y", 1234.5m)])));
        var read = Market.ReadBids(scratch["bids.csv"]);
        Assert.Equal(names, read.Select(bid => bid.Traveler));
        Assert.All(read, bid => Assert.Equal([new("x+y", 0.10m), new("y", 1234.50m)], bid.Offers));
        Assert.Equal("'=1+1,in,out,3,x+y,0.10", File.ReadAllLines(scratch["bids.csv"])[1]);
    }

    [Fact]
    public void Simulated_bids_are_valid_uniform_and_follow_the_seed()
    {
        decimal[] Amounts(int seed) =>
            [.. Market.SimulateBids(new() { Seed = seed, Count = 2000 }).SelectMany(bid => bid.Offers).Select(
                offer => offer.Amount)];
        Assert.Equal(Amounts(1), Amounts(1));
        Assert.NotEqual(Amounts(1), Amounts(2));
        Assert.Equal((0, 4), (Amounts(1).Min(), Amounts(1).Max()));
        Assert.Equal(2, (double)Amounts(1).Average(), 0.06);
        Assert.Equal(2000, Market.SimulateBids(new() { Count = 2000 }).Count(bid => Market.Check(bid).Count == 0));
        Assert.Equal(
            [("in", 42), ("side", 15)],
            Market.SimulateBids().CountBy(bid => bid.Origin).Select(each => (each.Key, each.Value)));
    }
}
