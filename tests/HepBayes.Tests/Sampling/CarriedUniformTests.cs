using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Statistics;

namespace HepBayes.Tests.Sampling;

/// <summary>Independence proposals among a few places, all equally often, whose target is known exactly.</summary>
public sealed class CarriedUniformTests
{
    private const int Chains = 16;
    private const int Steps = 20_000;
    private const double Allowed = 4;

    /// <summary>The last place holds half of the target, and is the sticky one.</summary>
    private static readonly double[] Weights = [0, 0.02, 0.5, 1, 1, 1.48, 2, 2, 2, 10];

    private delegate bool Rule(ref CarriedUniform uniform, double logRatio, RandomStream random);

    [Fact]
    public void Each_place_gets_its_share() => Assert.InRange(WorstZScore(Walk(Carried)), 0, Allowed);

    [Fact]
    public void A_number_that_starts_again_after_each_move_fails() =>
        Assert.True(WorstZScore(Walk(Restarted)) > Allowed);

    [Fact]
    public void Proposals_are_accepted_as_often_as_Metropolis_Hastings_has_it()
    {
        var truth = Weights.Sum(from => Weights.Sum(to => Math.Min(from, to))) / (Weights.Sum() * Weights.Length);
        var accepted = Walk(Carried).Select(step => step.IsAccepted ? 1.0 : 0);
        Assert.InRange(KnownTarget.ZScore(accepted, Chains, truth), 0, Allowed);
    }

    [Fact]
    public void The_sticky_place_costs_fewer_effective_draws_than_with_fresh_numbers()
    {
        double Ess(Rule rule) =>
            Summary.Of("", [.. Walk(rule).Select(step => step.Place == Weights.Length - 1 ? 1.0 : 0)], Chains).EssBulk;
        Assert.True(Ess(Carried) > 1.3 * Ess(Fresh));
    }

    [Theory]
    [InlineData(-30)]
    [InlineData(-1.2)]
    [InlineData(0.7)]
    public void Passing_keeps_the_number_uniform_and_agrees_with_a_refusal(double logRatio)
    {
        const int count = 1000;
        var passed = new List<double>();
        for (var i = 0; i < count; i++)
        {
            var passing = new CarriedUniform((i + 0.5) / count);
            var deciding = passing;
            passing.Pass(logRatio);
            Assert.True(deciding.Accepts(logRatio) || deciding.Value == passing.Value);
            passed.Add(passing.Value);
        }

        Assert.All(passed.Order().Index(), rank => Assert.InRange(rank.Item * count, rank.Index, rank.Index + 1));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void An_impossible_proposal_is_refused_and_changes_nothing(double logRatio)
    {
        var uniform = new CarriedUniform(0.75);
        Assert.False(uniform.Accepts(logRatio));
        uniform.Pass(logRatio);
        Assert.Equal(0.75, uniform.Value);
    }

    private static bool Carried(ref CarriedUniform uniform, double logRatio, RandomStream random) =>
        uniform.Accepts(logRatio);

    private static bool Fresh(ref CarriedUniform uniform, double logRatio, RandomStream random) =>
        random.NextDouble() < Math.Exp(logRatio);

    private static bool Restarted(ref CarriedUniform uniform, double logRatio, RandomStream random)
    {
        var isAccepted = uniform.Accepts(logRatio);
        uniform = isAccepted ? new(random.NextDouble()) : uniform;
        return isAccepted;
    }

    private static double WorstZScore(List<(int Place, bool IsAccepted)> steps) =>
        Enumerable
            .Range(1, Weights.Length - 1)
            .Max(place =>
                KnownTarget.ZScore(
                    steps.Select(step => step.Place == place ? 1.0 : 0),
                    Chains,
                    Weights[place] / Weights.Sum()
                )
            );

    private static List<(int Place, bool IsAccepted)> Walk(Rule rule)
    {
        var steps = new List<(int, bool)>();
        for (var chain = 0; chain < Chains; chain++)
        {
            var random = new RandomStream(1, chain);
            var uniform = new CarriedUniform(random.NextDouble());
            var place = Weights.Length - 1;
            for (var step = 0; step < Steps; step++)
            {
                var proposed = random.Next(Weights.Length);
                var isAccepted = rule(ref uniform, Math.Log(Weights[proposed] / Weights[place]), random);
                place = isAccepted ? proposed : place;
                steps.Add((place, isAccepted));
            }
        }

        return steps;
    }
}
