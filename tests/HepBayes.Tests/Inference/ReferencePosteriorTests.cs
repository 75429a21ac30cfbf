using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Transport;
using HepBayes.Solving.Lanes;
using HepBayes.Statistics;

namespace HepBayes.Tests.Inference;

/// <summary>Fits at default settings, against posteriors that other software, or another method, computed.</summary>
public sealed class ReferencePosteriorTests
{
    private const string BoardingSchool = """
        param beta = 2
        param gamma = 0.5
        state S = 762
        state I = 1
        state R = 0
        infected I
        infection contact: S -> I = beta * S * I / (S + I + R)
        flow recovery: I -> R = gamma * I
        report recovery_time = 1 / gamma
        start 0
        data "data.csv" by time
        beta ~ normal(2, 1) in (0, inf)
        gamma ~ normal(0.4, 0.5) in (0, inf)
        phi_inv ~ exponential(5)
        observe in_bed ~ negbinomial(I, 1 / phi_inv)
        """;

    public static TheoryData<string, int> StudiesAndSeeds =>
        new(
            from study in new[] { "china-hbv", "xinjiang-hbv", "xinjiang-hbv-delay", "gansu-hbv" }
            from seed in Enumerable.Range(1, study == "china-hbv" ? 10 : 5)
            select (study, seed)
        );

    [Theory]
    [MemberData(nameof(StudiesAndSeeds))]
    public void Each_study_converges_on_its_reference(string name, int seed) =>
        Assert.Empty(Misses(ReferencePosterior.OfStudy(name), StudyLoader.Load(name), seed));

    [Fact]
    public void China_hcv_has_the_ridge_of_its_reference_and_the_arm_that_importance_sampling_finds()
    {
        var target = new StudyTarget(StudyLoader.Load("china-hcv"));
        var result = Sampler.Run(target, new());
        Assert.True(result.Converged, result.Reason);
        var r0 = result.Quantities[target.Quantities.R0Index];
        Assert.Empty(
            ReferencePosterior.ChinaHcvRidge.Misses(
                new Dictionary<string, double[]> { ["R0"] = [.. r0.Where(value => value < 1.04)] },
                1
            )
        );

        Assert.NotEmpty(
            ReferencePosterior.ChinaHcv2014.Misses(
                result.QuantityNames.Zip(result.Quantities).ToDictionary(),
                result.Chains
            )
        );

        var arm = Summary.Of("arm", [.. r0.Select(value => value > 2 ? 1.0 : 0)], result.Chains);
        var (share, error) = ShareByImportanceSampling(target, result, quantities =>
            quantities[target.Quantities.R0Index] > 2
        );
        TestContext.Current.TestOutputHelper.WriteLine(
            $"P(R0 > 2): chains {arm.Mean:F3} ({arm.McseMean:F3}), weights {share:F3} ({error:F3})"
        );
        Assert.InRange(Math.Abs(arm.Mean - share) / double.Hypot(arm.McseMean, error), 0, 4);
        Assert.True(share - (4 * error) > 0.05, "The control, a posterior with a light arm, must fail.");
    }

    [Fact]
    public void The_hardest_year_of_china_hcv_converges_on_a_far_longer_run()
    {
        var study = StudyLoader.Load("china-hcv", adjustData: table =>
            table with
            {
                From = table.From with { Text = "2014-01" },
                To = table.To with { Text = "2014-12" },
            }
        );
        Assert.Empty(Misses(ReferencePosterior.ChinaHcv2014, study, 1));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Lotka_volterra_finds_the_right_mode(int seed)
    {
        var study = LoadOutside("lotka_volterra", File.ReadAllText(Repository.Path("tests/peers/lotka-volterra.hb")));
        Assert.Empty(
            Misses(
                ReferencePosterior.Read(Needs.Reference("outside/lotka_volterra/reference.json"), "parameters", 10_000),
                study,
                seed
            )
        );
    }

    [Fact]
    public void The_boarding_school_outbreak_matches_and_a_wrong_likelihood_does_not()
    {
        var published = ReferencePosterior.Read(
            Needs.Reference("outside/boarding_school_sir/reference.json"),
            "published",
            2500
        );
        Assert.Empty(Misses(published, LoadOutside("boarding_school_sir", BoardingSchool), 1));
        Assert.NotEmpty(
            Misses(
                published,
                LoadOutside("boarding_school_sir", BoardingSchool.Replace("1 / phi_inv", "30 + phi_inv")),
                1
            )
        );
    }

    [Fact]
    public void A_study_whose_model_is_changed_misses_its_reference() =>
        Assert.NotEmpty(
            Misses(ReferencePosterior.OfStudy("xinjiang-hbv"), StudyLoader.Load("xinjiang-hbv", ["q=0.8"]), 1)
        );

    [Fact]
    public void The_draws_do_not_depend_on_the_vector_width_or_the_threads()
    {
        var study = StudyLoader.Load("gansu-hbv");
        double[] Points(int bits, int threads) =>
            Sampler
                .Run(
                    new StudyTarget(study, new() { Width = LaneWidth.Of(bits) }),
                    new()
                    {
                        Ess = 200,
                        Chains = 4,
                        Threads = threads,
                    }
                )
                .Points;
        var expected = Points(256, 1);
        Assert.True(expected.SequenceEqual(Points(128, 2)) && expected.SequenceEqual(Points(512, 3)));
    }

    /// <summary>
    /// A posterior probability and its standard error, from independent weighted draws. The fit only shapes where they
    /// fall.
    /// </summary>
    private static (double Share, double Error) ShareByImportanceSampling(
        StudyTarget target,
        SamplerResult fit,
        Predicate<double[]> holds
    )
    {
        var (dimension, evaluator, move) = (target.Dimension, target.CreateEvaluator(), new IndependenceMove());
        var points = new WeightedPoints(dimension, fit.Points, [.. Enumerable.Repeat(1.0 / fit.Draws, fit.Draws)]);
        var proposal = new ProposalLearner(points, fit.WorstEss, new(2)).Learn(null, training: 1.5e6, tilt: 0, seed: 1);
        var (random, standard, batch) = (new RandomStream(1), new double[dimension], new double[64 * dimension]);
        var (logPriors, logLikelihoods, quantities) = (
            new double[64],
            new double[64],
            new double[target.QuantityNames.Count]
        );
        var draws = new List<(double LogWeight, double Holds)>();
        while (draws.Count < 400_000)
        {
            for (var i = 0; i < logPriors.Length; i++)
            {
                move.Propose(proposal, [], 1, random, standard);
                proposal.Map.ToPoint(standard, batch.AsSpan(i * dimension, dimension));
            }

            evaluator.Evaluate(batch, logPriors, logLikelihoods);
            foreach (
                var (i, point) in batch
                    .Chunk(dimension)
                    .Index()
                    .Where(given => double.IsFinite(logLikelihoods[given.Index]))
            )
            {
                evaluator.Quantities(point, quantities);
                draws.Add(
                    (logPriors[i] + logLikelihoods[i] - proposal.Locate(point).LogDensity, holds(quantities) ? 1 : 0)
                );
            }
        }

        var total = Moments.LogSumExp([.. draws.Select(draw => draw.LogWeight)]);
        var share = draws.Sum(draw => Math.Exp(draw.LogWeight - total) * draw.Holds);
        return (
            share,
            Math.Sqrt(draws.Sum(draw => Math.Pow(Math.Exp(draw.LogWeight - total) * (draw.Holds - share), 2)))
        );
    }

    private static StudyDefinition LoadOutside(string problem, string text)
    {
        using var scratch = new Scratch();
        scratch.Write("data.csv", File.ReadAllBytes(Needs.Reference($"outside/{problem}/data.csv")));
        return StudyLoader.Load(scratch.Write("study.hb", text));
    }

    private static string[] Misses(ReferencePosterior reference, StudyDefinition study, int seed)
    {
        var result = Sampler.Run(new StudyTarget(study), new() { Seed = seed });
        Assert.True(result.Converged, result.Reason);
        return [.. reference.Misses(result.QuantityNames.Zip(result.Quantities).ToDictionary(), result.Chains)];
    }
}
