using HepBayes.Language;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// The scale on which one unknown is searched: asinh(value / knee), stretched if the prior is narrow. Away from zero
/// this is a logarithm, which straightens the valleys where only a product of rates is determined. Unlike a logarithm
/// it can reach a bound of 0.
/// </summary>
internal sealed class Coordinate
{
    private const double KneeShare = 1e-3;

    /// <summary>Where an unbounded search stops: about 1e14 times the prior's typical value.</summary>
    private const double Farthest = 40;

    private readonly Prior prior;
    private readonly double[] draws;
    private readonly double unit;

    /// <param name="draws">Some finite draws from the prior, in ascending order.</param>
    /// <param name="knee">Null to take it from the prior.</param>
    public Coordinate(Prior prior, double[] draws, double? knee = null)
    {
        (this.prior, this.draws) = (prior, draws);
        Least = prior.Lower.IsConstant ? prior.Lower.Value : double.NegativeInfinity;
        Most = prior.Upper.IsConstant ? prior.Upper.Value : double.PositiveInfinity;
        var (low, high) = (draws[draws.Length / 8], draws[^(1 + (draws.Length / 8))]);
        var typical = Math.Max(1e-100, Math.Max(Math.Abs(low), Math.Abs(high)));
        Knee = knee ?? (Least > 0 ? Math.Clamp(Least, 1e-30 * typical, KneeShare * typical) : KneeShare * typical);
        unit = Math.Clamp(Math.Asinh(high / Knee) - Math.Asinh(low / Knee), 1e-3, 1);
        Lower = double.IsFinite(Least) ? Of(Least) : Math.Min(Of(low), 0) - (Farthest / unit);
        Upper = double.IsFinite(Most) ? Of(Most) : Math.Max(Of(high), 0) + (Farthest / unit);
        Likely = (double.IsFinite(Least) ? Lower : Of(draws[0]), double.IsFinite(Most) ? Upper : Of(draws[^1]));
    }

    /// <summary>
    /// The size below which the coordinate is linear in the value, and above which it is logarithmic.
    /// </summary>
    public double Knee { get; }

    /// <summary>Whether the prior sets no least size.</summary>
    public bool ReachesZero => Least <= 0 && Most >= 0 && Likely.From <= 0;

    /// <summary>The prior's lower bound, as a value.</summary>
    public double Least { get; }

    public double Most { get; }

    /// <summary>The search's lower bound, as a coordinate.</summary>
    public double Lower { get; }

    public double Upper { get; }

    /// <summary>The coordinates between which starts are spread.</summary>
    public (double From, double To) Likely { get; }

    /// <summary>How many powers of ten the starts are spread over.</summary>
    public double Decades => (Likely.To - Likely.From) * unit / Math.Log(10);

    public Coordinate WithKnee(double knee) => new(prior, draws, knee);

    public double Of(double value) => Math.Asinh(value / Knee) / unit;

    /// <summary>A coordinate on a bound gives exactly that bound.</summary>
    public double Value(double x) =>
        x <= Lower && double.IsFinite(Least) ? Least
        : x >= Upper && double.IsFinite(Most) ? Most
        : Knee * Math.Sinh(x * unit);

    /// <summary>The derivative of the value by the coordinate.</summary>
    public double SlopeAt(double value) => unit * Math.Sqrt((Knee * Knee) + (value * value));
}
