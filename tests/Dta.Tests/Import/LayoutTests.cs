using Dta.Drawing;

namespace Dta.Tests.Import;

public class LayoutTests
{
    [Fact]
    public void A_grid_comes_out_as_a_grid()
    {
        const int Side = 8;
        var nodes = Enumerable.Range(0, Side * Side).ToArray();
        (int From, int To, double Length)[] edges =
        [
            .. nodes.Where(node => node % Side > 0).Select(node => (node - 1, node, 1.0)),
            .. nodes.Skip(Side).Select(node => (node - Side, node, 1.0)),
        ];
        var points = GraphLayout.Place(new (double, double)?[Side * Side], edges);
        var side = Distance(points[0], points[Side - 1]);
        Assert.All(
            edges, edge => Assert.InRange(Distance(points[edge.From], points[edge.To]) * (Side - 1) / side, 0.7, 1.4));
        Assert.InRange(Distance(points[0], points[^1]) / side, 1.3, 1.5);
    }

    [Fact]
    public void Cells_with_no_coordinates_are_spread_out()
    {
        var scenarios = Enumerable.Range(0, 20).Select(seed => RandomScenarios.Create(seed));
        foreach (var scenario in scenarios.Append(RunInputFormTests.Fork))
        {
            var points = Layout.Of(scenario);
            Assert.All(points, point => Assert.True(double.IsFinite(point.X + point.Y)));
            var roads = points.Where((_, cell) => scenario.Cells[cell].Kind == CellKind.Road).ToArray();
            Assert.True(roads.Distinct().Count() * 2 >= roads.Length);
        }

        Assert.Equal(6, Layout.Of(RunInputFormTests.Fork).Distinct().Count());
    }

    private static double Distance((double X, double Y) a, (double X, double Y) b) =>
        double.Hypot(a.X - b.X, a.Y - b.Y);
}
