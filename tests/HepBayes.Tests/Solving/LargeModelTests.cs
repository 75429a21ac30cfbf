using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Tests.Solving;

/// <summary>Models with enough states to be stepped in stages, against closed forms.</summary>
public class LargeModelTests
{
    private const int Cells = 700;

    private static readonly string Total = string.Join(" + ", Enumerable.Range(0, Cells).Select(i => $"x{i}"));

    /// <summary>Asking for this makes one block of cells that would be independent.</summary>
    private static readonly string Tie = $"cumulative(abs({Total}))";

    [Theory]
    [InlineData(64)]
    [InlineData(512)]
    public void A_chain_of_stages_spreads_as_a_Poisson_distribution(int bits)
    {
        var study = Hb.Load(
            "param rate = 2\nstate source = 1\nflow: source -> x0 = rate * source\n"
                + Each(i => $"state x{i} = 0\nflow: x{i} -> {(i + 1 < Cells ? $"x{i + 1}" : "")} = rate * x{i}")
        );
        double[] rates = [1.5, 2, 2.5];
        var simulator = Simulate(study, ["x19", Total, "cumulative(rate * source)"], 10, bits);
        Assert.NotNull(simulator.Kinds[0].Compiled.StagedStepper);
        var found = simulator.SolveAll(rates, 3);
        foreach (var (rate, values) in rates.Zip(found.Chunk(3)))
        {
            var poisson = Enumerable.Range(1, 20).Aggregate(Math.Exp(-10 * rate), (p, k) => p * 10 * rate / k);
            Hb.Near(poisson, values[0], 1e-7);
            Hb.Near(1 - Math.Exp(-10 * rate), values[1], 1e-9);
            Hb.Near(1 - Math.Exp(-10 * rate), values[2], 1e-9);
        }
    }

    [Theory]
    [InlineData("if(t < 1.3, rate, 0)", 2 * 1.3)]
    [InlineData("rate * t", 4.0)]
    [InlineData("if(x0 > 0.5, rate, 0)", 0.6931471805599453)]
    [InlineData("rate * x0 / (x0 + 1e-3) * (1 + 1e-3 / x0)", 4.0)]
    public void Rates_may_switch_and_vary(string rate, double exposure)
    {
        var study = Hb.Load("param rate = 2\n" + Each(i => $"state x{i} = {i + 1}\nflow: x{i} -> = {rate} * x{i}"));
        foreach (var bits in new[] { 64, 256 })
        {
            var total = Simulate(study, [Total, Tie], 2, bits).SolveOne(2)[0];
            Hb.Near(Cells * (Cells + 1) / 2 * Math.Exp(-exposure), total, 1e-7);
        }
    }

    /// <summary>Every cell is drawn quickly to the mean of all, which makes the full Jacobian dense.</summary>
    [Fact]
    public void A_stiff_model_with_a_shared_total_is_solved_and_followed_into_a_trough()
    {
        var study = Hb.Load(
            $"param rate = 1e6\nlet mean = ({Total}) / {Cells}\n"
                + "state rare = 1\nflow: rare -> x0 = 30 * rare\n"
                + Each(i => $"state x{i} = {i}\nflow: -> x{i} = rate * mean\nflow: x{i} -> = (rate + 1) * x{i}")
        );
        var (values, status) = (new double[2], new SolveStatus[1]);
        Simulate(study, ["x7", "rare"], 3, 64, 1e-7).CreateSolver().Solve([1e6], values, 1, status);
        Assert.Equal(SolveStatus.SolvedAsStiff, status[0]);
        Hb.Near((((Cells - 1) / 2.0) + (30.0 / 29 / Cells)) * Math.Exp(-3), values[0], 1e-5);
        Hb.Near(Math.Exp(-90), values[1], 1e-3);
    }

    [Fact]
    public void Each_cell_may_have_a_threshold_of_its_own()
    {
        var study = Hb.Load(
            "param rate = 2\n" + Each(i => $"state x{i} = {1 + (i % 4)}\nflow: x{i} -> = if(x{i} > 0.5, rate, 0)")
        );

        // After 1.5 the cells that began at 1, 2 and 3 have stopped at the threshold.
        Hb.Near(Cells / 4 * (0.5 + 0.5 + 0.5 + 1), Simulate(study, [Total, Tie], 1.5, 64).SolveOne(2)[0], 1e-8);
    }

    [Fact]
    public void Each_cell_that_goes_negative_has_its_own_time()
    {
        var study = Hb.Load(Each(i => $"state x{i} = {1001 + i} / 1000\nflow: x{i} -> = 1"));
        var faults = new StateWatch(study.Model, [], 100).Find([], 1);
        Assert.InRange(faults.Count, 40, Cells);
        Assert.All(faults.Index(), fault => Hb.Near((1001 + fault.Index) / 1000.0, fault.Item.Time, 1e-9));
    }

    [Fact]
    public void Mean_stays_count_a_rate_that_all_cells_make()
    {
        var study = Hb.Load($"let all = {Total}\n" + Each(i => $"state x{i} = {i % 2}\nflow: x{i} -> = all * x{i}"));
        Assert.All(MeanStay.Of(study.Model), stay => Hb.Near(2.0 / Cells, stay.Time, 1e-6));
    }

    private static string Each(Func<int, string> lines) =>
        string.Concat(Enumerable.Range(0, Cells).Select(i => lines(i) + "\n"));

    private static Simulator Simulate(
        StudyDefinition study,
        string[] values,
        double time,
        int bits,
        double tolerance = 1e-10
    ) =>
        new(
            study.Model,
            [study.Model.Get("rate")],
            [
                Readout.At(
                    [.. values.Select(text => StudyLoader.ParseExpression(study.Model, text, Setting.Expressions))],
                    [time]
                ),
            ],
            new() { Tolerance = tolerance, Width = LaneWidth.Of(bits) }
        );
}
