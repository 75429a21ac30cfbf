using HepBayes.Inference;
using HepBayes.Sampling;
using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Tests.Sampling;

/// <summary>
/// Two precise rows confine four unknowns to a curved sheet: (a / 2)^2 + b^2 = 1 and c = a d. With flat priors on a, b and c, the ellipse's
/// angle is uniform and d keeps its standard normal prior. No other move can travel on a sheet this thin.
/// </summary>
public sealed class GlideTests
{
    private const int Chains = 16;

    private static readonly SamplerSettings Settings = new() { Chains = Chains };

    private static readonly StudyTarget Sheet = new(
        Hb.Load(
            """
            a ~ uniform(-3, 3)
            b ~ uniform(-2, 2)
            c ~ uniform(-20, 20)
            d ~ normal(0, 1)
            data "d.csv" by t
            observe one ~ normal((a / 2)^2 + b^2, 1e-4)
            observe zero ~ normal(c - a * d, 1e-4)
            """,
            "t,one,zero\n0,1,0\n"
        )
    );

    [Fact]
    public void Glides_keep_the_target_and_not_the_sheets_area()
    {
        var state = Start(records: 1500);
        Finish(state, groupSize: Chains);
        var points = state
            .Active.SelectMany(walker => walker.Trail.Chunk(walker.RecordLength).Skip(100).SelectMany(record => record[..4]))
            .ToArray();
        var values = new double[points.Length];
        Sheet.CreateEvaluator().Quantities(points, values);
        double Z(Func<double[], double> of, double truth) => KnownTarget.ZScore(values.Chunk(4).Select(of), Chains, truth);

        Assert.All([Z(x => x[0], 0), Z(x => x[0] * x[0], 2), Z(x => x[2] * x[2], 2), Z(x => x[3] * x[3], 1)], z => Assert.InRange(z, 0, 4));

        // The mean of a^2 by arc length, as a move that forgot the coarea factor would lean towards.
        Assert.True(Z(x => x[0] * x[0], 1.68) > 4);
    }

    [Fact]
    public void Glides_do_not_depend_on_company_or_on_a_checkpoint()
    {
        var (together, stopped, resumed) = (Start(records: 30), Start(records: 30), new RunState(4, Settings));
        Finish(together, groupSize: Chains);
        var sweeper = new Sweeper(Sheet);
        Enumerable.Range(0, 17).ToList().ForEach(_ => sweeper.Advance(stopped.Stage, stopped.Active));
        using var saved = new MemoryStream();
        Checkpoint.Write(saved, stopped);
        Checkpoint.Restore(new MemoryStream(saved.ToArray()), resumed);
        Finish(resumed, groupSize: 3);

        Assert.True(together.Glides.Accepted > Chains);
        Assert.Equal((together.Glides, together.Current), (resumed.Glides, resumed.Current));
        Assert.Equal(together.Active.SelectMany(walker => walker.Trail), resumed.Active.SelectMany(walker => walker.Trail));
    }

    private static void Finish(RunState state, int groupSize)
    {
        var sweeper = new Sweeper(Sheet);
        while (state.Active.Chunk(groupSize).Any(group => sweeper.Advance(state.Stage, group))) { }
    }

    /// <summary>The proposal is learned from points spread over the sheet, but every walker starts at the same one.</summary>
    private static RunState Start(int records)
    {
        const int Count = 1024;
        var (random, points, state) = (new RandomStream(1), new double[Count * 4], new RunState(4, Settings));
        for (var i = 0; i < Count; i++)
        {
            var (angle, d) = (2 * Math.PI * random.NextDouble(), random.NextNormal());
            double[] values = [2 * Math.Cos(angle), Math.Sin(angle), 2 * Math.Cos(angle) * d, d];
            values[1] += 5e-5 * random.NextNormal();
            values[2] += 1e-4 * random.NextNormal();
            Sheet.Space.Unconstrain(values, points.AsSpan(4 * i, 4));
        }

        double[] prior = [0],
            likelihood = [0];
        Sheet.CreateEvaluator().Evaluate(points.AsSpan(0, 4), prior, likelihood);
        Array.ForEach(state.Walkers, walker => walker.MoveTo([.. points[..4], prior[0], likelihood[0]]));
        var learned = new WeightedPoints(4, points, [.. Enumerable.Repeat(1.0 / Count, Count)]);
        var proposal = new ProposalLearner(learned, Count, new(1, () => false)).Learn(null, 0, 0, 1);
        var schedule = Schedule.For(SamplerKind.Mixture) with { Block = 1, Locals = 0, Glides = new(1, 0.25) };
        state.Begin(new(SamplerPhase.Sampling, 1, proposal, schedule, Chains, records, 1));
        return state;
    }
}
