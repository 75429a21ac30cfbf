using System.Globalization;
using HepBayes.Analysis.Sensitivity;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Tests.Analysis.Forecasting;

namespace HepBayes.Tests.Analysis.Sensitivity;

public sealed class PartialRankCorrelationTests
{
    /// <summary>
    /// epi.prcc gives the estimates. Its test has n - 2 degrees of freedom whatever the number of parameters, so
    /// p-values are checked against R's regression on ranks, and intervals against its test of the residuals'
    /// correlation.
    /// </summary>
    [Fact]
    public void Agrees_with_epiR_and_with_regression_on_ranks()
    {
        var rscript = Needs.R("epiR");
        const int count = 60;
        double[][] x = [.. Enumerable.Range(0, 4).Select(i => Sketch.Sample(count, i, random => random.NextDouble()))];
        x[1] = [.. x[1].Zip(x[0], (own, first) => own + first)];
        var y = Sketch
            .Sample(count, 9, random => random.NextNormal())
            .Select((noise, i) => Math.Exp((3 * x[0][i]) - x[1][i] + (x[2][i] / 3) + (noise / 2)))
            .ToArray();
        using var scratch = new Scratch();
        var rows = Enumerable
            .Range(0, count)
            .Select(i =>
                string.Join(',', x.Append(y).Select(column => column[i].ToString(CultureInfo.InvariantCulture)))
            );
        scratch.Write("d.csv", "a,b,c,d,y\n" + string.Join('\n', rows) + "\n");
        scratch.Write(
            "check.R",
            """
            d <- read.csv("d.csv"); r <- as.data.frame(lapply(d, rank)); n <- nrow(d)
            est <- epiR::epi.prcc(d)$est
            p <- summary(lm(y ~ ., r))$coefficients[-1, 4]
            for (j in 1:4) {
              others <- as.matrix(r[, setdiff(1:4, j)])
              # Rotating the residuals into their span leaves an independent pair for each degree of freedom.
              basis <- qr.Q(qr(cbind(1, others)), complete = TRUE)[, -(1:4)]
              back <- contr.poly(ncol(basis) + 1)
              test <- cor.test(drop(back %*% crossprod(basis, r[[j]])), drop(back %*% crossprod(basis, r$y)))
              cat(sprintf("%.15g", c(est[j], test$estimate, p[j], test$conf.int)), "\n")
            }
            """
        );

        var lines = Command
            .Run(rscript, ["check.R"], scratch.Folder)
            .Succeeded()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(4, lines.Length);
        foreach (var (prcc, line) in new PartialRankCorrelation(x).With(y).Zip(lines))
        {
            var expected = line.Trim().Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture));
            Assert.Equal(expected, [prcc.Value, prcc.Value, prcc.PValue, prcc.Lower, prcc.Upper], (a, b) =>
                Math.Abs(a - b) <= 1e-8 * Math.Abs(a)
            );
        }
    }

    [Fact]
    public void Two_inputs_follow_the_textbook_formula_with_ties_too()
    {
        for (var trial = 0; trial < 50; trial++)
        {
            double[] Rough(int stream) =>
                Sketch.Sample(20 + trial, (3 * trial) + stream, random => random.Next(3 + trial) - 5);
            var (a, b) = (Rough(0), Rough(1));
            double[] y = [.. Rough(2).Zip(a, (noise, first) => noise + first)];
            var (ay, by, ab) = (Spearman(a, y), Spearman(b, y), Spearman(a, b));

            var prcc = new PartialRankCorrelation([a, b]).With(y)[0];

            Assert.Equal((ay - (ab * by)) / Math.Sqrt((1 - (ab * ab)) * (1 - (by * by))), prcc.Value, 1e-10);
        }

        static double Spearman(double[] a, double[] b) => MathNet.Numerics.Statistics.Correlation.Spearman(a, b);
    }

    [Fact]
    public void One_in_twenty_idle_inputs_is_significant()
    {
        const int trials = 2000;
        var results = Enumerable
            .Range(0, trials)
            .Select(trial =>
            {
                double[][] x =
                [
                    .. Enumerable
                        .Range(0, 12)
                        .Select(i => Sketch.Sample(24, (12 * trial) + i, random => random.NextDouble())),
                ];
                return new PartialRankCorrelation(x[1..]).With(x[0])[0];
            })
            .ToList();

        var error = 4 * Math.Sqrt(0.05 * 0.95 / trials);
        Assert.Equal(0.05, results.Average(prcc => prcc.PValue < 0.05 ? 1 : 0), error);
        Assert.True(
            results.Average(prcc => (prcc with { Freedom = 22 }).PValue < 0.05 ? 1 : 0) > 0.05 + error,
            "Too many degrees of freedom must fail."
        );
    }

    [Fact]
    public void An_exact_order_gives_one_and_a_constant_gives_none()
    {
        double[][] x = [Hypercube.Strata(500, new(1)), Hypercube.Strata(500, new(2))];
        var correlation = new PartialRankCorrelation(x);

        Assert.Equal(
            [-1, 0],
            correlation.With([.. x[0].Select(value => 1 / value)]).Select(prcc => Math.Round(prcc.Value, 6) + 0)
        );
        Assert.All(correlation.With([.. x[0].Select(value => 1 + (1e-15 * value))]), prcc =>
            Assert.True(double.IsNaN(prcc.PValue))
        );
    }

    [Fact]
    public void A_hypercube_has_one_value_in_each_stratum()
    {
        for (var count = 1; count < 200; count++)
        {
            Assert.Equal(
                Enumerable.Range(0, count),
                Hypercube.Strata(count, new RandomStream(count)).Select(value => (int)(value * count)).Order()
            );
        }
    }
}
