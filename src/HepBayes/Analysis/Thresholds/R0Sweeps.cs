using HepBayes.Analysis.Forecasting;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Thresholds;

/// <summary>R0 at one point of a sweep, over the draws.</summary>
internal sealed record SweepPoint(Estimated R0, double ChanceAboveOne)
{
    public static SweepPoint Of(double[] r0) => new(Estimated.Of(r0), Chance.AboveOne(r0));
}

/// <summary>R0 over one parameter, with the others held.</summary>
/// <param name="Threshold">The parameter's value at which R0 is 1.</param>
internal sealed record R0Curve(ParameterValues Axis, IReadOnlyList<Estimated> R0, Estimated Threshold);

/// <summary>R0 over two parameters: for each value of the first, and then of the second.</summary>
internal sealed record R0Map(ParameterValues First, ParameterValues Second, SweepPoint[][] Points);
