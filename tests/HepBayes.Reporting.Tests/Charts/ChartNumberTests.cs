using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Tests.Charts;

public sealed class ChartNumberTests
{
    [Theory]
    [InlineData(2003.5, 2013.5, false, "2004 2006 2008 2010 2012")]
    [InlineData(2003.9, 2006.1, false, "2004 2005 2006")]
    [InlineData(0, 45000, false, "0 10,000 20,000 30,000 40,000")]
    [InlineData(-0.11, 0.11, false, "−0.10 −0.05 0 0.05 0.10")]
    [InlineData(0, 4.5e-9, false, "0 1×10⁻⁹ 2×10⁻⁹ 3×10⁻⁹ 4×10⁻⁹")]
    [InlineData(1e9, 1.4e9, false, "1.0×10⁹ 1.1×10⁹ 1.2×10⁹ 1.3×10⁹ 1.4×10⁹")]
    [InlineData(1e-9, 1e9, true, "10⁻⁸ 10⁻⁴ 10⁰ 10⁴ 10⁸")]
    [InlineData(0.9, 60, true, "1 2 5 10 20 50")]
    public void Ticks_are_tidy(double min, double max, bool log, string expected) =>
        Assert.Equal(
            expected,
            string.Join(' ', TickChooser.Choose(new(Log: log), min, max, 5).Select(tick => tick.Label))
        );

    [Fact]
    public void Any_range_gets_distinct_ticks_inside_it()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var low = Math.Pow(10, (18 * random.NextDouble()) - 9);
            var scale = Scale.Covering(
                new(Log: trial % 2 == 0),
                [low, low * (1 + Math.Pow(10, (12 * random.NextDouble()) - 6))]
            );

            var ticks = scale.Ticks(300, _ => 20);

            Assert.InRange(ticks.Count, 2, 11);
            Assert.Distinct(ticks.Select(tick => tick.Label));
            Assert.All(ticks, tick => Assert.True(scale.Shows(tick.Value)));
        }
    }

    [Fact]
    public void The_contour_of_a_product_is_its_hyperbola_even_beside_a_missing_value()
    {
        var values = new[,]
        {
            { 1, 2, 4 },
            { 2, 4, 8 },
            { 3, 6, double.NaN },
        };

        var points = new HeatMapChart(new(), new(), [1, 2, 3], [1, 2, 4], values, new()).ContourAt(3.5);

        var products = points.Select(point => point.X * point.Y).Where(double.IsFinite).ToList();
        Assert.Equal(4, products.Count);
        Assert.All(products, product => Assert.Equal(3.5, product, 12));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void The_edge_of_the_missing_values_is_no_contour(double missing)
    {
        foreach (var level in new[] { 1, 3 })
        {
            var values = new[,]
            {
                { 2, 2, missing },
                { 2, missing, 2 },
                { missing, 2, 2 },
            };
            var chart = new HeatMapChart(new(), new(), [1, 2, 3], [1, 2, 3], values, new());
            Assert.DoesNotContain(chart.ContourAt(level), point => point.AreReal);
        }
    }

    [Fact]
    public void Thinning_a_long_curve_keeps_its_ends_and_a_spike()
    {
        var values = new double[100_000];
        values[54_321] = 1;
        var kept = CurveOutline.Indices(values, 0, values.Length).ToHashSet();
        Assert.InRange(kept.Count, 3, 1000);
        Assert.Superset(new HashSet<int> { 0, 54_321, 99_999 }, kept);
    }
}
