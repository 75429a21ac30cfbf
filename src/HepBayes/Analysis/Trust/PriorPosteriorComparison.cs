using System.Runtime.CompilerServices;
using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Statistics;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Trust;

internal enum Learned
{
    Determined,

    /// <summary>The posterior lies against the prior's lower bound, so the data give only an upper limit.</summary>
    AtLowerBound,

    AtUpperBound,

    /// <summary>The data fix a combination of this unknown with others that they leave wide.</summary>
    OnRidge,

    /// <summary>
    /// The posterior has moved into a tail of the prior without narrowing, so that tail is what holds it.
    /// </summary>
    InPriorTail,

    Weakly,
    ReturnsPrior,
}

/// <summary>
/// What the data did to one unknown. Each posterior draw is placed by the share of the prior that lies below it. That
/// position is uniform if the data say nothing, whatever the prior's shape or the unknown's scale.
/// </summary>
/// <param name="Positions">The position of each posterior draw.</param>
/// <param name="Width">The prior probability of the posterior's central 95%.</param>
/// <param name="Distance">The largest gap between the two distribution functions.</param>
internal sealed record PriorPosteriorComparison(
    Prior Prior,
    Percentiles Before,
    Percentiles After,
    double[] Positions,
    double Width,
    double Distance,
    Learned Verdict
)
{
    public const double NarrowWidth = 0.5;

    /// <summary>
    /// Two samples of 2,000 from one distribution are this far apart less than once in a hundred million.
    /// </summary>
    public const double SameDistance = 0.1;

    /// <summary>
    /// How far from a bound the nearest tenth of the draws reaches, over how far the nearest half does. A density that
    /// is flat at the bound gives 0.2, and one that rises towards it less.
    /// </summary>
    private const double PiledUp = 0.25;

    /// <summary>The length of the posterior's 95% interval over the prior's.</summary>
    private const double NotNarrowed = 0.8;

    public string Name => Prior.Name;

    public bool IsNarrow => Width < NarrowWidth && Verdict != Learned.InPriorTail;

    public static PriorPosteriorComparison Of(Prior prior, double[] priorDraws, double[] draws)
    {
        var positions = PositionsOf(priorDraws, draws);
        var (before, after) = (Percentiles.Of(priorDraws), Percentiles.Of(draws));
        using var sorted = new SortedDraws(positions);
        var width = sorted.Quantile(0.975) - sorted.Quantile(0.025);
        var distance = FromUniform(sorted.Values);

        // Short runs are allowed the gap that chance leaves between two samples of their size.
        var chance = 1.95 * Math.Sqrt((1.0 / draws.Length) + (1.0 / priorDraws.Length));
        var verdict = sorted.Median switch
        {
            _ when width >= NarrowWidth && distance < Math.Max(SameDistance, chance) => Learned.ReturnsPrior,
            _ when width >= NarrowWidth => Learned.Weakly,
            < 0.25 when Presses(prior, draws, prior.Lower, 0.1) => Learned.AtLowerBound,
            > 0.75 when Presses(prior, draws, prior.Upper, 0.9) => Learned.AtUpperBound,
            < 0.1 or > 0.9 when Length(prior, after) > NotNarrowed * Length(prior, before) => Learned.InPriorTail,
            _ => Learned.Determined,
        };
        return new(prior, before, after, positions, width, distance, verdict);
    }

    private static double Length(Prior prior, Percentiles interval) =>
        prior.Family.Kind is FamilyKind.LogUniform or FamilyKind.LogNormal
            ? Math.Log(interval.Upper / interval.Lower)
            : interval.Upper - interval.Lower;

    private static bool Presses(Prior prior, double[] draws, Expr limit, double tenth)
    {
        var bound = limit.IsConstant ? limit.Value : double.NaN;
        double Gap(double value) =>
            prior.Family.Kind == FamilyKind.LogUniform ? Math.Log(value / bound) : value - bound;
        var quantiles = Quantiles.Of(draws, tenth, 0.5);
        return Math.Abs(Gap(quantiles[0])) <= PiledUp * Math.Abs(Gap(quantiles[1])) && double.IsFinite(bound);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] PositionsOf(double[] priorDraws, double[] draws)
    {
        using SortedDraws before = new(priorDraws),
            after = new(draws);
        var positions = new double[draws.Length];
        for (int i = 0, below = 0; i < draws.Length; i++)
        {
            while (below < priorDraws.Length && before.Values[below] < after.Values[i])
            {
                below++;
            }

            positions[after.Origins[i]] = (double)below / priorDraws.Length;
        }

        return positions;
    }

    private static double FromUniform(ReadOnlySpan<double> sorted)
    {
        var largest = 0.0;
        for (var i = 0; i < sorted.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(sorted[i] - ((i + 0.5) / sorted.Length)));
        }

        return largest;
    }
}
