using System.Globalization;
using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;

namespace HepBayes.Tests.Analysis.Forecasting;

public sealed class SimulationTests
{
    private static readonly StudyDefinition Decay = Sketch.Study(
        "param k = 0.5\nstate y = 8\ny' = -k * y\nscenario stop from 1: k = 0"
    );

    [Fact]
    public void A_family_under_scenarios_follows_the_closed_form()
    {
        var simulation = Simulation.Run(
            Decay,
            new(3)
            {
                Family = ParameterValues.ParseFamily(Decay.Model, "k=0.1:0.3:3"),
                Scenarios = Scenarios.Named(Decay, ["all"]),
                Extra = Output.ParseExtra(Decay.Model, ["y + cumulative(k * y)"]),
            }
        );

        Assert.Equal([0.1, 0.2, 0.3, 0.1, 0.2, 0.3], simulation.Solutions.Select(solution => solution.Value));
        Assert.All(simulation.Solutions, solution =>
        {
            Assert.Equal(
                8 * Math.Exp(-solution.Value * (solution.Scenario is null ? 3 : 1)),
                solution.Columns[0][^1],
                1e-8
            );
            Assert.All(solution.Columns[1], total => Assert.Equal(8, total, 1e-8));
        });
    }

    [Fact]
    public void Times_are_tidy_and_run_from_the_start_to_the_end()
    {
        Assert.Equal([0, 0.1, 0.2, 0.3, 0.35], TimeGrid.Of(Decay, 0.35, 0.1, 100).Select(row => row.At));
        Assert.Equal([0], TimeGrid.Of(Decay, 0, null, 100).Select(row => row.At));
        var random = new RandomStream(5);
        for (var i = 0; i < 300; i++)
        {
            var (start, step, span) = (random.Next(-5000, 250_000), random.Next(1, 300), random.Next(1, 3000));
            var study = Decay with { Model = Decay.Model with { Start = start / 100.0 } };
            var times = TimeGrid.Of(study, (start + span) / 100.0, step / 100.0, 100).Select(row => row.At);
            var hundredths = Enumerable
                .Range(0, (span + step - 1) / step)
                .Select(k => start + (k * step))
                .Append(start + span);
            Assert.Equal(hundredths.Select(time => double.Parse($"{time}e-2", CultureInfo.InvariantCulture)), times);
        }
    }

    [Fact]
    public void Xinjiang_running_totals_at_the_papers_values()
    {
        var totals = Solve("xinjiang-hbv", 2018, "18725 + cumulative(horizontal)");

        Assert.Equal(324126, totals[2013 - 2005], 0.5);
        Assert.Equal(545932, totals[2018 - 2005], 0.5);
    }

    /// <summary>The paper gives 9% and 8%. Its equations give 9% with no change at all.</summary>
    [Theory]
    [InlineData("omega=0.08", 0.04)]
    [InlineData("beta2=0.01", 0.03)]
    [InlineData("omega=0.48", 0.09)]
    public void Xinjiang_carrier_share_in_2065(string setting, double share) =>
        Assert.Equal(share, Solve("xinjiang-hbv", 2065, "C / N", setting)[^1], 0.005);

    [Fact]
    public void What_cannot_be_simulated_is_refused()
    {
        Sketch.Refuses(ErrorCode.EndTooEarly, () => Simulation.Run(Decay, new(-1)));
        Sketch.Refuses(ErrorCode.TooMuchOutput, () => Simulation.Run(Decay, new(10) { Every = 1e-9 }));
        Sketch.Refuses(ErrorCode.NothingToAnalyse, () => Simulation.Run(Sketch.Study("param a = 1"), new(1)));
        Sketch.Refuses(ErrorCode.UnknownScenario, () => Scenarios.Named(Decay, ["stpo"]));
        Sketch.Refuses(ErrorCode.UnknownName, () => ParameterValues.ParseFamily(Decay.Model, "kk=1,2"));
        Sketch.Refuses(ErrorCode.UnsuitedExpression, () =>
            Output.ParseExtra(StudyLoader.Load("seacr").Model, ["R0 * S"])
        );
        Assert.All(["k", "k=", "k=1,,2", "k=1:2", "k=1:2:2.5", "k=1:1:3", "k=1:2:1000", "k=y", "k=1/0"], text =>
            Sketch.Refuses(ErrorCode.BadRange, () => ParameterValues.ParseFamily(Decay.Model, text))
        );
    }

    private static double[] Solve(string name, double end, string expression, params string[] settings)
    {
        var study = StudyLoader.Load(name, settings);
        return Simulation
            .Run(study, new(end) { Every = 1, Extra = Output.ParseExtra(study.Model, [expression]) })
            .Solutions[0]
            .Columns[^1];
    }
}
