using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using static System.FormattableString;

namespace HepBayes.Tests.Solving;

/// <summary>Sets of states that do not read each other are solved apart.</summary>
public class IndependentBlockTests
{
    /// <summary>Logistic growth in three places. The input is the speed of the last.</summary>
    private const string Places = """
        group place = a, b, c
        split by place
        param p = 1
        param speed[place] = 0.5, 0.8, p
        param seed[place] = 0.01, 0.02, 0.03
        state I = seed
        flow growth: -> I = speed * I * (1 - I)

        """;

    [Theory]
    [InlineData(64)]
    [InlineData(256)]
    public void Blocks_share_code_and_their_sums_match_the_closed_form(int bits)
    {
        string[] values = ["I[place = b]", "sum(I)", "cumulative(2 * sum(growth) / 4 + p) - 4 * p"];
        var simulator = Simulate(Places, values, [4], bits);
        Assert.Equal([3, 1], simulator.Kinds.Select(kind => kind.Blocks.Length));

        double[] exact = [Logistic(0.01, 0.5 * 4), Logistic(0.02, 0.8 * 4), Logistic(0.03, 1.7 * 4)];
        var found = simulator.SolveOne(1.7);
        Hb.Near(exact[1], found[0], 1e-9);
        Hb.Near(exact.Sum(), found[1], 1e-9);
        Hb.Near((exact.Sum() - 0.06) / 2, found[2], 1e-9);

        static double Logistic(double seed, double growth) => 1 / (1 + (((1 / seed) - 1) * Math.Exp(-growth)));
    }

    [Fact]
    public void An_integral_of_a_ratio_of_sums_makes_one_block()
    {
        var simulator = Simulate(Places, ["cumulative(sum(growth) / sum(I))", "log(sum(I) / 0.06)"], [4]);
        Assert.Single(Assert.Single(simulator.Kinds).Blocks);
        var found = simulator.SolveOne(1.7);
        Hb.Near(found[1], found[0], 1e-9);
    }

    [Fact]
    public void A_fast_block_adds_no_steps_to_the_others()
    {
        var (all, allButLast) = (new[] { "I[place = a]", "I[place = b]", "I[place = c]" }, 2);
        var (slow, fast) = (Run(all, 1), Run(all, 100));
        var (others, lastAlone) = (Run(all[..allButLast], 100), Run(all[allButLast..], 100));
        Assert.Equal(slow.Values[..allButLast], fast.Values[..allButLast]);
        Assert.True(lastAlone.Steps > 5 * others.Steps);

        // Asked for alone, a block has an absolute tolerance of its own, which may change a step or two.
        Assert.InRange(fast.Steps - lastAlone.Steps - others.Steps, -2, 2);

        var stiff = Run(all, 1e7);
        Assert.Equal(SolveStatus.SolvedAsStiff, stiff.Status);
        Assert.Equal(slow.Values[..allButLast], stiff.Values[..allButLast]);
        Hb.Near(1, stiff.Values[^1], 1e-6);

        static (double[] Values, long Steps, SolveStatus Status) Run(string[] values, double speed)
        {
            var solver = Simulate(Places, values, [10], 128, 1e-6).CreateSolver();
            var (found, status) = (new double[values.Length], new SolveStatus[1]);
            solver.Solve([speed], found, 1, status);
            return (found, solver.Steps, status[0]);
        }
    }

    /// <summary>In the coupled twin, every block leaks into the next at a rate whose value is zero.</summary>
    [Theory]
    [InlineData("flow: I# -> = @ * I#", 1)]
    [InlineData("flow: I# -> = @ * I#^1.5", 1)]
    [InlineData("flow: I# -> = @ * lag(I#, 0.5 + p) / 4", 1)]
    [InlineData("flow: I# -> = lag(I#, @) / 9", 11)]
    [InlineData("flow: I# -> = if(t > 2 + p, @, 0.1) * I#", 11)]
    [InlineData("flow: I# -> = if(t > 2 * @, 0.7, 0.1) * I#", 11)]
    [InlineData("flow: I# -> = if(I# > 0.1, 2 * @, 0) * I#", 1)]
    [InlineData("flow: I# -> = @ * I# * (1 + sin(3 * t))", 1)]
    [InlineData("pulse every 1.5 from 1: I# -> = @ * I# / 2", 1)]
    public void Blocks_agree_with_the_coupled_solve_at_every_width(string line, int kinds)
    {
        const int Blocks = 11;
        var random = new Random(1);
        var all = Enumerable.Range(0, Blocks).ToList();
        var text = "param p = 0\n" + string.Concat(all.Select(Block));
        var leaks = string.Concat(all.Select(k => $"flow: I{k} -> I{(k + 1) % Blocks} = p * I{k}\n"));
        var sum = string.Join(" + ", all.Select(k => $"I{k}"));
        string[] values = [.. all.Select(k => $"I{k}"), $"cumulative({sum})", "lag(S3, 1)"];
        values = line.Contains("lag(", StringComparison.Ordinal) ? values[..^1] : values;
        double[] times = [2.5, 6];

        var simulator = Simulate(text, values[..(Blocks + 1)], times, 512);
        Assert.Equal(kinds, simulator.Kinds.Length);
        foreach (var bits in new[] { 64, 128 })
        {
            Assert.Equal(simulator.SolveOne(0), Simulate(text, values[..(Blocks + 1)], times, bits).SolveOne(0));
        }

        var coupled = Simulate(text + leaks, values, times);
        Assert.Single(Assert.Single(coupled.Kinds).Blocks);
        var pairs = coupled.SolveOne(0).Zip(Simulate(text, values, times).SolveOne(0));
        Assert.All(pairs, pair => Hb.Near(pair.First, pair.Second, 1e-6));

        string Block(int k) =>
            Invariant($"state S{k} = {1 + random.NextDouble()}\nstate I{k} = {0.01 + (0.05 * random.NextDouble())}\n")
            + Invariant($"flow: S{k} -> I{k} = {0.5 + (0.3 * random.NextDouble())} * S{k} * I{k}\n")
            + line.Replace("#", $"{k}").Replace("@", Invariant($"{0.6 + (0.3 * random.NextDouble())}"))
            + "\n";
    }

    [Fact]
    public void Past_a_number_of_kinds_the_rest_are_one_block()
    {
        var all = Enumerable.Range(1, 40).ToList();
        var text =
            "param p = 1\n"
            + string.Concat(all.Select(k => $"state x{k} = 1\nflow: x{k} -> = p * (t < {k} / 10) * x{k}\n"));
        var simulator = Simulate(text, [.. all.Select(k => $"x{k}")], [5]);
        Assert.Equal(33, simulator.Kinds.Length);
        Assert.All(all.Zip(simulator.SolveOne(1)), pair => Hb.Near(Math.Exp(-pair.First / 10.0), pair.Second, 1e-9));
    }

    [Theory]
    [InlineData(64)]
    [InlineData(256)]
    public void A_failure_is_that_of_the_block_that_fails_first(int bits)
    {
        const string Text =
            "param p = 1\nstate x = 0.5\nstate y = 1\nstate z = 0.25\n"
            + "flow: -> x = p * x * x\nflow: -> y = p * y * y\nflow: -> z = p * z * z\n";
        var solver = Simulate(Text, ["x", "y", "z"], [0.5, 3], bits).CreateSolver();
        solver.KeepsPartialResults = true;
        var found = new double[6];
        Assert.Equal(1, solver.Solve([1], found, 1));
        Hb.Near(1, solver.LastFailureTime, 1e-6);
        Hb.Near(2, found[1], 1e-8);
        Assert.All(found[3..], value => Assert.True(double.IsNaN(value)));
    }

    private static Simulator Simulate(
        string text,
        string[] values,
        double[] times,
        int bits = 256,
        double tolerance = 1e-10
    )
    {
        var model = Hb.Load(text).Model;
        var readout = Readout.At(
            [.. values.Select(value => StudyLoader.ParseExpression(model, value, Setting.Expressions))],
            times
        );
        return new(model, [model.Get("p")], [readout], new() { Tolerance = tolerance, Width = LaneWidth.Of(bits) });
    }
}
