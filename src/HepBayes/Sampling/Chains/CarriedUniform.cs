using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Chains;

/// <summary>
/// The uniform number that decides a chain's independence proposals. It is carried from each decision to the next and
/// not drawn afresh, as in Neal (2020, arXiv 2001.11950), though updated by another rule. Every proposal is still
/// accepted with the Metropolis-Hastings probability, but refusals add up. So a chain leaves a place after about the
/// right time, and not after a geometric one, whose variance is what costs effective draws.
/// </summary>
/// <remarks>
/// Lay the importance ratios of the place and the proposal end to end on a circle, with the chain at this share of its
/// own arc. A decision turns the circle by the shorter arc. That keeps the uniform distribution on the circle, and so
/// the target, with this number uniform and independent of the place.
/// </remarks>
internal struct CarriedUniform(double value)
{
    public double Value { get; private set; } = value;

    /// <param name="logRatio">The log of the Metropolis-Hastings ratio. NaN is refused.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Accepts(double logRatio)
    {
        var ratio = Math.Exp(logRatio);
        if (ratio >= 1)
        {
            Value /= ratio;
            return true;
        }

        if (!(ratio > 0))
        {
            return false;
        }

        Value += ratio;
        if (Value < 1)
        {
            return false;
        }

        Value = Math.Min(1, (Value - 1) / ratio);
        return true;
    }

    /// <summary>
    /// For a chain that must stay whatever is proposed. This too keeps the number uniform, and does as
    /// <see cref="Accepts"/> would wherever that refuses.
    /// </summary>
    public void Pass(double logRatio) => Value = logRatio < 0 ? (Value + Math.Exp(logRatio)) % 1 : Value;
}
