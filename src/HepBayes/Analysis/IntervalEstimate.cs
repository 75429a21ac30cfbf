using HepBayes.Analysis.Forecasting;

namespace HepBayes;

/// <summary>A value with the ends of an interval for it. A figure that is undefined is NaN.</summary>
public sealed class IntervalEstimate
{
    /// <summary>An interval of no width is a fixed value, which a rounded figure matches within this share.</summary>
    private const double Rounding = 0.005;

    internal IntervalEstimate(double value, double lower = double.NaN, double upper = double.NaN)
    {
        Value = value;
        Lower = lower;
        Upper = upper;
    }

    /// <summary>The estimate. For a posterior it is the median.</summary>
    public double Value { get; }

    /// <summary>The lower end. For a posterior it is the 2.5% quantile.</summary>
    public double Lower { get; }

    /// <summary>The upper end. For a posterior it is the 97.5% quantile.</summary>
    public double Upper { get; }

    internal double Width => Upper - Lower;

    internal static IntervalEstimate Of(Percentiles draws) => new(draws.Median, draws.Lower, draws.Upper);

    internal static IReadOnlyList<IntervalEstimate> OfEach(IEnumerable<Percentiles> draws) => [.. draws.Select(Of)];

    internal bool Excludes(double value)
    {
        var slack = Math.Abs(Value) * (Width <= 1e-9 * Math.Abs(Value) ? Rounding : 0);
        return value < Lower - slack || value > Upper + slack;
    }
}
