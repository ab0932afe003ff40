using Dta.Tests.Tables;

namespace Dta.Tests.Import;

/// <summary>The files that runs read besides a network, in every form that people save them in.</summary>
public class RunInputFormTests
{
    internal const string GuidanceTable = "step,cell,destination,to,share\n1,in,out,près,0.25\n1,in,out,loin.1,0.75";

    internal const string RouteTable = "route,cells\n1,in près out\n2,in loin.1 loin.2\n2,loin.3 out";

    internal const string BidTable =
        "traveler,origin,destination,departure_step,via,amount\nZoë,in,out,0,pont,1.30\nBo,in,out,0,pont,1250.5";

    /// <summary>
    /// Four vehicles, and a choice of one cell or three. Steps are hours, so that totals count steps.
    /// </summary>
    internal static Scenario Fork { get; } = new ScenarioBuilder("Fourche à deux", 3600, 12)
        .Source("in").Sink("out").Road("près", 10, 40).Road("loin", 10, 40, cells: 3)
        .Connect("in", "près", "out").Connect("in", "loin", "out").Demand("in", "out", 4, 0, 1).Build();

    internal static PermitMarket Market { get; } =
        PermitMarket.Of(
            Fork.ToBuilder().Market(new MarketSetup(10, null, [new Bottleneck("pont", ["près"], 1)])).Build());

    [Theory]
    [MemberData(nameof(TableForms.OfTables), MemberType = typeof(TableForms))]
    public void Bids_in_any_form_are_the_same_bids(string form)
    {
        using var folder = new ScratchFolder();
        var bids = Market.ReadBids(folder.Save("b.csv", BidTable, form));
        Assert.Equal(
            [("Zoë", "in", 0, new BidOffer("pont", 1.30m)), ("Bo", "in", 0, new BidOffer("pont", 1250.50m))],
            bids.Select(bid => (bid.Traveler, bid.Origin, bid.DepartureStep, bid.Offers.Single())));
    }

    [Theory]
    [MemberData(nameof(TableForms.OfTables), MemberType = typeof(TableForms))]
    public void Routes_in_any_form_are_the_same_routes(string form)
    {
        using var folder = new ScratchFolder();
        Assert.Equal(
            ["in près out", "in loin.1 loin.2 loin.3 out"],
            RouteFile.Read(folder.Save("r.csv", RouteTable, form), Fork).Select(route => string.Join(' ', route)));
    }

    [Theory]
    [MemberData(nameof(TableForms.OfTables), MemberType = typeof(TableForms))]
    public void Guidance_in_any_form_sends_three_vehicles_the_long_way(string form)
    {
        using var folder = new ScratchFolder();
        var options = new SimulationOptions
        {
            Guidance = Guidance.Load(Fork, folder.Save("g.csv", GuidanceTable, form)),
        };
        Assert.Equal((1 * 2) + (3 * 4), Simulator.Run(Fork, options).Summary.TotalTravelTimeHours, 9);
    }

    [Theory]
    [MemberData(nameof(TableForms.OfText), MemberType = typeof(TableForms))]
    public void A_scenario_file_in_any_form_is_the_same_scenario(string form)
    {
        using var folder = new ScratchFolder();
        Assert.Equal(Fork.ToJson(), Scenario.Load(folder.Save("s.json", Fork.ToJson(), form)).ToJson());
    }
}
