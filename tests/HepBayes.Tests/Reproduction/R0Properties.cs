using System.Collections.Concurrent;
using HepBayes.Analysis.Thresholds;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Solving;
using HepBayes.Symbolic;
using static System.FormattableString;

namespace HepBayes.Tests.Reproduction;

public class R0Properties
{
    private const int ModelsInABlock = 250;

    /// <summary>
    /// Each model's infection is scaled so that R0 is within 7% to 25% of 1, on either side. Its R0 is then compared
    /// with that of another typing of it, with a simulation, and with its endemic states.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Generated_models_have_the_properties_of_R0(int block)
    {
        var failures = new ConcurrentDictionary<int, string>();
        Parallel.For(
            block * ModelsInABlock,
            (block + 1) * ModelsInABlock,
            new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
            seed =>
            {
                if (Record.Exception(() => Check(seed)) is { } failure)
                {
                    failures[seed] = failure.Message;
                }
            }
        );
        var shown = failures
            .OrderBy(failure => failure.Key)
            .Take(20)
            .Select(failure => $"Seed {failure.Key}: {failure.Value}");
        Assert.True(failures.IsEmpty, $"{failures.Count} failed.\n{string.Join('\n', shown)}");
    }

    /// <summary>The control: a value 3% off must be caught by the second road.</summary>
    [Fact]
    public void The_second_road_finds_a_wrong_R0()
    {
        foreach (var seed in Enumerable.Range(5000, 40))
        {
            var plan = new NextGeneration(Hb.Load(new GeneratedModel(seed).Text(new())).Model, []);
            var calculator = plan.CreateCalculator();
            var r0 = calculator.EvaluateOrExplain()[0];
            var simulation = new SeededSimulation(plan, keepsImports: true);
            Assert.Equal(
                (seed, R0Agreement.TooLow, R0Agreement.Agrees, R0Agreement.TooHigh),
                (
                    seed,
                    simulation.Check([], calculator, 0.97 * r0),
                    simulation.Check([], calculator, r0),
                    simulation.Check([], calculator, 1.03 * r0)
                )
            );
        }
    }

    private static void Check(int seed)
    {
        var (model, random) = (new GeneratedModel(seed), new Random(new Random(seed).Next()));
        var plain = Hb.Load(model.Text(new())).Model;
        var analysis = AtDefaults.Analysis(plain);
        var defaults = analysis.Values.From([]);
        var target = Math.Pow(1.07 + (0.18 * random.NextDouble()), random.Next(2) == 0 ? 1 : -1);
        var b = target / analysis.Calculator.EvaluateOrExplain(defaults)[0];
        var setting = Invariant($"b={b:R}");
        var values = analysis.Values.With(defaults, (0, b));
        var r0 = analysis.Calculator.EvaluateOrExplain(values);
        var tolerance = model.IsSeasonal ? 2e-4 : 1e-7;
        Hb.Near(target, r0[0], tolerance);
        Hb.Near(target, r0.Skip(1).Take(analysis.Plan.Pathways.Components.Count).Sum(), tolerance);

        var typing = new Typing(
            AsEquations: random.Next(3) > 0,
            WithCounter: random.Next(2) == 0,
            People: Math.Pow(10, random.Next(-6, 3)),
            Time: new[] { 1, 365.25, 1 / 7.0 }[random.Next(3)],
            Shuffle: random.Next(),
            Phase: random.NextDouble()
        );
        var retyped = new NextGeneration(Hb.Load(model.Text(typing), null, setting).Model, []);
        var again = retyped.CreateCalculator().EvaluateOrExplain()[0];
        Assert.True(Math.Abs(again / target - 1) < tolerance, $"R0 is {target}, but {again} with {typing}.");
        Assert.Empty(retyped.Structure.Warnings());

        var growth = GrowthOfASeed(Hb.Load(model.Seeded(), null, setting));
        Assert.True(growth > 1.05 == target > 1, $"R0 is {target}, but a seed changes by {growth}.");
        if (!model.IsSeasonal)
        {
            CheckEquilibria(model, plain, analysis, values, target);
        }
    }

    /// <summary>
    /// The factor by which incidence per head changes in eight periods, once the population has settled.
    /// </summary>
    private static double GrowthOfASeed(StudyDefinition study)
    {
        var perHead = StudyLoader.ParseExpression(study.Model, "incidence0 / N0", Setting.Expressions);
        double[] times = [16 * GeneratedModel.Period, 24 * GeneratedModel.Period];
        var incidence = new Simulator(
            study.Model,
            [],
            [Readout.At([perHead], times)],
            new() { Tolerance = 1e-8 }
        ).SolveOne();
        return incidence[0] > 0 ? incidence[1] / incidence[0] : 0;
    }

    private static void CheckEquilibria(
        GeneratedModel model,
        Model plain,
        R0Analysis analysis,
        double[] values,
        double r0
    )
    {
        var point = analysis.At(values);
        Assert.True(
            point.DiseaseFree.Spectrum.IsStable == r0 < 1,
            $"R0 is {r0}, but growth is {point.DiseaseFree.Spectrum.Rightmost}."
        );
        var expected =
            r0 < 1 ? 0
            : model.IsReplenished ? 1
            : point.EndemicStates.Count;
        Assert.True(
            point.EndemicStates.Count == expected,
            $"R0 is {r0}, with {point.EndemicStates.Count} endemic states."
        );
        var given = analysis.Plan.Given(values);
        foreach (var endemic in point.EndemicStates.Where(_ => model.IsReplenished))
        {
            double Value(Expr symbol) =>
                symbol.Op switch
                {
                    Op.State => endemic.States[symbol.Name],
                    Op.Lag => Value(symbol.A) * Math.Exp(-endemic.Growth * symbol.B.Evaluate(Value)),
                    _ => given[symbol],
                };
            var rates = plain.Expand(plain.States.Select(s => s.Rate).Unmarked(), plain.Parameters).Evaluate(Value);
            foreach (var (state, rate) in plain.States.Zip(rates))
            {
                var excess = rate - (endemic.Growth * Value(state.Symbol));
                Assert.True(
                    Math.Abs(excess) <= 1e-8 * Value(state.Symbol) + 1e-12,
                    $"{state.Name} changes at the rate {excess}."
                );
            }

            Assert.Equal(model.IsGrowing, endemic.Growth > 0);
            Assert.All(model.Conserved, host =>
                Hb.Near(host.Total, host.States.Sum(name => endemic.States[name]), 1e-9)
            );
        }
    }
}
