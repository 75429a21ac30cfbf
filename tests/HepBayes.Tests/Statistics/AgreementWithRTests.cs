using System.Globalization;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Tests.Statistics;

public sealed class AgreementWithRTests
{
    [Fact]
    public void Summaries_agree_with_the_posterior_package()
    {
        var random = new RandomStream(1);
        (int Chains, double[] Values)[] cases =
        [
            (4, Chains(random, 4, 1000, 0)),
            (16, Chains(random, 16, 501, 0.9)),
            (1, Chains(random, 1, 777, 0.5)),
            (3, Chains(random, 3, 200, -0.8)),
            (2, Chains(random, 2, 5000, 0.9995)),
            (4, Chains(random, 4, 7, 0.3)),
            (4, Chains(random, 4, 13, 0.3)),
            (4, Chains(random, 4, 5, 0)),
            (2, [.. Enumerable.Repeat(2.5, 100)]),
            (4, [.. Chains(random, 4, 301, 0.7).Select(x => Math.Round(2 * x))]),
            (4, [.. Chains(random, 4, 300, 0.7).Select(x => x > 1 ? 1.0 : 0)]),
            (4, [.. Chains(random, 4, 400, 0.2).Select(x => Math.Exp(5 * x))]),
            (4, [.. Chains(random, 4, 400, 0.2).Select(x => 1e8 + x)]),
            (4, [.. Chains(random, 4, 400, 0.2).Select((x, i) => i < 400 ? 3 * x : x)]),
            (4, [.. Chains(random, 4, 400, 0.2).Select((x, i) => (i / 400) + x)]),
        ];
        var answers = AskR(
            "posterior",
            cases.Select(c => (double[])[c.Chains, .. c.Values]),
            """
            x <- matrix(v[-1], ncol = v[1])
            c(mean(x), sd(x), quantile(x, c(.025, .25, .5, .75, .975)), mcse_mean(x), ess_bulk(x), ess_tail(x), rhat(x),
              posterior:::autocorrelation(x[, 1])[c(2, nrow(x) - 1)])
            """
        );
        foreach (var ((chains, values), expected) in cases.Zip(answers))
        {
            var s = Summary.Of("x", values, chains);
            var lags = Autocorrelation.Of(values.AsSpan(0, values.Length / chains), int.MaxValue);
            AssertAgree(
                expected,
                [
                    s.Mean,
                    s.Sd,
                    s.Q2_5,
                    s.Q25,
                    s.Median,
                    s.Q75,
                    s.Q97_5,
                    s.McseMean,
                    s.EssBulk,
                    s.EssTail,
                    s.Rhat,
                    lags[1],
                    lags[^2],
                ]
            );
        }
    }

    [Fact]
    public void Leave_one_out_agrees_with_the_loo_package()
    {
        var mean = Chains(new(2), 4, 500, 0.6);
        double[][] logLikelihoods =
        [
            .. new[] { 0, 0.5, -1, 2, 4, 9 }.Select(y => mean.Select(m => -0.5 * Math.Pow(y - (0.6 * m), 2)).ToArray()),
        ];
        var expected = AskR(
            "loo",
            [
                [.. logLikelihoods.SelectMany(values => values)],
            ],
            """
            x <- array(v, c(500, 4, 6))
            fit <- loo(x, r_eff = relative_eff(exp(x)))
            c(fit$estimates["elpd_loo", ], fit$estimates["p_loo", 1], fit$pointwise[, "elpd_loo"],
              fit$diagnostics$pareto_k, weights(psis(-c(x[, , 6]), r_eff = 1)))
            """
        );
        var loo = LeaveOneOut.Of(logLikelihoods, 4);
        AssertAgree(
            expected[0],
            [
                loo.Elpd,
                loo.ElpdSe,
                loo.P,
                .. loo.Points.Select(point => point.Elpd),
                .. loo.Points.Select(point => point.ParetoK),
                .. ParetoSmoothing.Smooth([.. logLikelihoods[5].Select(value => -value)]).LogWeights,
            ]
        );
        Assert.True(
            loo.Points[0].ParetoK < SmoothedWeights.ReliableK && loo.Points[5].ParetoK > SmoothedWeights.ReliableK
        );
    }

    /// <summary>Autoregressive chains of variance 1, one after another.</summary>
    internal static double[] Chains(RandomStream random, int chains, int length, double correlation)
    {
        var values = new double[chains * length];
        for (var i = 0; i < values.Length; i++)
        {
            var kept = i % length == 0 ? 0 : correlation;
            values[i] = (kept * values[Math.Max(0, i - 1)]) + (Math.Sqrt(1 - (kept * kept)) * random.NextNormal());
        }

        return values;
    }

    /// <summary>
    /// Evaluates R code for each input, which it sees as v. The inputs go as bytes, so that ties stay ties.
    /// </summary>
    private static double[][] AskR(string package, IEnumerable<double[]> inputs, string code)
    {
        var rscript = Needs.R(package);
        using var scratch = new Scratch();
        string[] files =
        [
            .. inputs.Select((input, i) => scratch.Write($"{i}.bin", [.. input.SelectMany(BitConverter.GetBytes)])),
        ];
        var script = scratch.Write(
            "ask.R",
            $$"""
            suppressMessages(library({{package}}))
            for (file in commandArgs(TRUE)) {
              v <- readBin(file, "double", 1e6)
              answer <- suppressWarnings({ {{code}} })
              writeLines(paste(ifelse(is.na(answer), "NaN", sprintf("%.17g", answer)), collapse = " "))
            }
            """
        );
        var lines = Command.Run(rscript, [script, .. files]).Succeeded().Trim().Split('\n');
        Assert.Equal(files.Length, lines.Length);
        return
        [
            .. lines.Select(line =>
                line.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToArray()
            ),
        ];
    }

    private static void AssertAgree(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) =>
            double.IsNaN(a) ? double.IsNaN(b) : Math.Abs(a - b) <= (1e-8 * Math.Abs(a)) + 1e-9
        );
}
