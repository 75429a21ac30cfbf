using HepBayes.Reporting.Charts;
using MathNet.Numerics.Distributions;

namespace HepBayes.Reporting.Tests.Charts;

/// <summary>One chart of each kind, on made-up numbers like those of a real fit.</summary>
internal static class Examples
{
    public static double[] Draws(int seed, int count, double mean, double sd, double memory = 0)
    {
        var random = new Random(seed);
        var last = Normal.Sample(random, 0, 1);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    mean + (sd * (last = (memory * last) + Normal.Sample(random, 0, Math.Sqrt(1 - (memory * memory)))))
                ),
        ];
    }

    public static double[][] Chains(double mean, double sd, int seed = 0) =>
        [.. Enumerable.Range(0, 16).Select(chain => Draws((100 * seed) + chain, 500, mean, sd, 0.6))];

    public static Dictionary<string, Chart> All()
    {
        var stuck = Chains(3e-9, 4e-10);
        stuck[10] = Draws(1, 500, 4e-9, 1e-10, 0.98);
        string[] names = ["beta", "β₂", "init_S", "gamma_1", "传播率", "phi_inv", "R0", "q"];
        var forest = new ForestChart(new("R0"), [.. names.Select((name, row) => Comparison(name, 1 + (0.1 * row)))])
        {
            References = [new("R0 = 1", 1)],
        };
        var common = Draws(99, 8000, 0, 1);
        return new()
        {
            ["trace"] = new TraceChart("β₂ 传播率", stuck),
            ["overlaid"] = new OverlaidTraceChart("β₂", stuck[9..12], new("", 3e-9, 2.2e-9, 4.1e-9)) { Thin = 3 },
            ["histogram"] = new HistogramChart("beta", Draws(1, 8000, 0.3, 0.04))
            {
                Curve = new("Prior", x => Normal.PDF(0.25, 0.1, x)),
            },
            ["marked"] = new HistogramChart("R0", Draws(2, 8000, 1.29, 0.03))
            {
                Title = "Basic reproduction number",
                Marks = [new("Least squares", 1.31, 1.22, 1.37), new("Published", 1.2861, 1.2386, 1.3302)],
                References = [new("R0 = 1", 1)],
            },
            ["long-tail"] = new HistogramChart("size", [.. common.Select(z => 1e8 * Math.Exp(1.5 * z))])
            {
                Marks = [new("Least squares", 1e12)],
            },
            ["log"] = new HistogramChart("size", [.. common.Select(z => 1e-6 * Math.Exp(1.5 * z))]) { Log = true },
            ["constant"] = new HistogramChart("mu", [0.0069, 0.0069, 0.0069]),
            ["rank"] = new RankChart("β₂", stuck),
            ["autocorrelation"] = new AutocorrelationChart("β₂", stuck),
            ["pairs"] = new PairsChart([
                .. names.Select(
                    (name, index) =>
                        new NamedValues(
                            name,
                            [
                                .. Draws(index, 8000, 6, 0.5)
                                    .Zip(common, (own, z) =>
                                        Math.Pow(100, index - 4) * (own + (((index % 3) - 1) * z))
                                    ),
                            ]
                        )
                ),
            ]),
            ["fit"] = Fit(),
            ["scenarios"] = new LineChart(
                new("Year"),
                new("Carriers", Log: true),
                [.. Enumerable.Range(0, 3).Select(Scenario)]
            ),
            ["family"] = new LineChart(
                new("Date", Format: day => $"{new DateOnly(2020, 1, 1).AddDays((int)day):yyyy-MM-dd}"),
                new("I"),
                [
                    .. Enumerable
                        .Range(1, 6)
                        .Select(k =>
                            Sampled($"beta = 0.{k}", 0, 300, t =>
                                k * Math.Exp(-Math.Pow((t - (240 - (30 * k))) / 40, 2))
                            )
                        ),
                ]
            )
            {
                Ordered = true,
            },
            ["boxes"] = new BoxChart(
                new("Contribution to R0"),
                [.. names[..5].Select((name, k) => new NamedValues(name, Draws(k, 4000, 0.02 + (0.15 * k), 0.02 * k)))]
            ),
            ["forest"] = forest,
            ["own-scales"] = new ForestChart(
                new(),
                [.. names.Select((name, row) => Comparison(name, Math.Pow(100, row - 4)))]
            ).WithOwnScales(),
            ["bars"] = new BarChart(
                new("PRCC with R0") { Min = -1, Max = 1 },
                [.. names.Select((name, k) => new Mark(name, 0.9 - (0.22 * k), 0.85 - (0.22 * k), 0.95 - (0.22 * k)))]
            ),
            ["heat"] = Heat(),
            ["calibration"] = new CalibrationChart("R0", [38, 22, 17, 19, 14, 16, 18, 15, 20, 21]),
            ["eigenvalues"] = new EigenvalueChart([
                new("Disease-free", [new(0.02, 0), new(-0.4, 0), new(-1.2, 0)]),
                new("Endemic", [new(-0.05, 0.1), new(-0.05, -0.1), new(-1.2, 0)]),
            ]),
            ["grid"] = new GridChart([.. names[..6].Select((name, k) => new RankChart(name, Chains(1, 1, k)))])
            {
                Title = "Rank plots",
            },
        };
    }

    private static ForestRow Comparison(string name, double size) =>
        new(
            name,
            [
                new("Posterior", size, 0.9 * size, 1.12 * size),
                new("Least squares", 1.04 * size, 0.97 * size, 1.2 * size),
                new("Published", 0.98 * size),
            ]
        );

    private static Curve Sampled(
        string label,
        double from,
        double to,
        Func<double, double> value,
        params (string Label, double Width)[] bands
    )
    {
        double[] xs = [.. Enumerable.Range(0, 101).Select(step => double.Lerp(from, to, step / 100.0))];
        double[] Times(double factor) => [.. xs.Select(x => factor * value(x))];
        return new(label, xs, Times(1))
        {
            Bands = [.. bands.Select(band => new CurveBand(band.Label, Times(1 - band.Width), Times(1 + band.Width)))],
        };
    }

    private static Curve Scenario(int k) =>
        Sampled(
            k == 0 ? "No change" : $"Strategy {k}",
            2014,
            2064,
            t => 9e7 * Math.Exp(-0.04 * (k + 0.3) * (t - 2014)),
            ("95% credible", 0.25)
        );

    private static LineChart Fit()
    {
        static double Cases(double year) => 1.15e6 - (2600 * Math.Pow(year - 2010, 2));
        static PointSet Data(string label, int first, int count, bool heldOut)
        {
            double[] years = [.. Enumerable.Range(first, count).Select(year => (double)year)];
            return new(
                label,
                years,
                [.. years.Zip(Draws(first, count, 1, 0.04), (year, noise) => noise * Cases(year))],
                heldOut
            );
        }

        return new(
            new("Year"),
            new("新发病例 (new cases)"),
            [Sampled("Posterior median", 2004, 2020, Cases, ("95% credible", 0.04), ("95% predictive", 0.1))]
        )
        {
            Points = [Data("Data", 2004, 10, false), Data("Held out", 2014, 7, true)],
            VerticalLines = [new("End of the fit", 2013.5)],
        };
    }

    private static HeatMapChart Heat()
    {
        double[] grid = [.. Enumerable.Range(1, 41).Select(step => step / 41.0)];
        var values = new double[41, 41];
        for (var cell = 0; cell < 41 * 41; cell++)
        {
            var (i, j) = Math.DivRem(cell, 41);
            values[i, j] = i < 5 && j > 35 ? double.NaN : 2.5 * grid[i] * (1.1 - grid[j]);
        }

        return new(new("beta"), new("Vaccine coverage"), grid, grid, values, new("R0")) { Contour = new("R0 = 1", 1) };
    }
}
