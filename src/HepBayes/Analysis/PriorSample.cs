using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Analysis;

/// <summary>
/// Independent draws from the prior as the sampler meets it, after the <c>require</c> lines. Unknowns that requirements
/// or priors tie together are drawn, and rejected, as a group apart from the rest, so that several narrow requirements
/// stay cheap.
/// </summary>
internal static class PriorSample
{
    /// <summary>With fewer draws than this, nothing useful can be said about a prior.</summary>
    public const int MinDraws = 100;

    private const int TriesPerDraw = 500,
        Batch = 256;
    private const long FirstStream = 6L << 40;

    /// <summary>
    /// A column for each prior. They are shorter than asked for if the requirements reject nearly everything.
    /// </summary>
    public static double[][] Draw(StudyDefinition study, int count, long seed)
    {
        var drawn = new Dictionary<string, double[]>();
        foreach (var group in Groups(study))
        {
            var columns = DrawGroup(group, study.Requirements, count, new(seed, FirstStream + drawn.Count));
            for (var i = 0; i < group.Count; i++)
            {
                drawn[group[i].Name] = columns[i];
                count = Math.Min(count, columns[i].Length);
            }
        }

        return [.. study.Priors.Select(prior => drawn[prior.Name][..count])];
    }

    /// <summary>Whether a prior's own line says all there is to say about its unknown.</summary>
    public static bool StandsAlone(StudyDefinition study, Prior prior) =>
        !Ties(study).Exists(tie => tie.Contains(prior.Parameter.Symbol));

    private static List<Expr[]> Ties(StudyDefinition study) =>
        [
            .. study.Requirements.Select(requirement => requirement.Condition.Find(Op.Parameter)),
            .. study.Priors.Where(prior => !prior.IsFixedForm).Select(prior => prior.LogDensity.Find(Op.Parameter)),
        ];

    /// <summary>Within a group, each prior comes after those that its arguments use.</summary>
    private static IEnumerable<List<Prior>> Groups(StudyDefinition study)
    {
        var ties = Ties(study);
        var left = Dependencies.Order(
            study.Priors,
            prior => prior.Parameter.Symbol,
            prior => prior.Arguments.Find(Op.Parameter)
        );
        while (left.Count > 0)
        {
            var tied = Dependencies.Closure([left[0].Parameter.Symbol], one =>
                ties.Where(tie => tie.Contains(one)).SelectMany(tie => tie)
            );
            yield return left.FindAll(prior => tied.Contains(prior.Parameter.Symbol));
            left.RemoveAll(prior => tied.Contains(prior.Parameter.Symbol));
        }
    }

    private static double[][] DrawGroup(
        List<Prior> group,
        IReadOnlyList<Requirement> requirements,
        int count,
        RandomStream random
    )
    {
        Expr[] symbols = [.. group.Select(prior => prior.Parameter.Symbol)];
        var condition = requirements
            .Select(requirement => requirement.Condition)
            .Where(one => one.Find(Op.Parameter).Any(symbols.Contains))
            .Aggregate(Expr.One, (all, one) => all & one);
        var allowed = condition.IsConstant ? null : new CompiledFunction(symbols, [condition]).CreateCaller();
        var (values, verdicts, kept) = (new double[Batch * group.Count], new double[Batch], 0);
        double[][] columns = [.. group.Select(_ => new double[count])];
        Array.Fill(verdicts, 1);
        for (long tried = 0; kept < count && tried < (long)TriesPerDraw * count; tried += Batch)
        {
            for (var i = 0; i < group.Count; i++)
            {
                Propose(group[i], i, symbols, values, random);
            }

            allowed?.Call(values, verdicts, Batch);
            kept = Keep(values, verdicts, columns, kept);
        }

        return Array.ConvertAll(columns, column => column[..kept]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Propose(Prior prior, int position, Expr[] symbols, double[] values, RandomStream random)
    {
        var first = 0;
        var fixedGenerator = prior.IsFixedForm ? prior.Generator() : null;
        Func<Expr, double> given = symbol => values[first + Array.IndexOf(symbols, symbol)];
        for (; first < values.Length; first += symbols.Length)
        {
            values[first + position] =
                fixedGenerator is not null ? fixedGenerator(random)
                : values.AsSpan(first, position).Contains(double.NaN) ? double.NaN
                : prior.Draw(random, given);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Keep(double[] values, double[] verdicts, double[][] columns, int kept)
    {
        for (var i = 0; i < Batch && kept < columns[0].Length; i++)
        {
            var usable = verdicts[i] != 0;
            for (var c = 0; usable && c < columns.Length; c++)
            {
                usable = double.IsFinite(columns[c][kept] = values[(i * columns.Length) + c]);
            }

            kept += usable ? 1 : 0;
        }

        return kept;
    }
}
