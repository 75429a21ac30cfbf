using MathNet.Numerics;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>A partial rank correlation coefficient, which is NaN where the output does not vary.</summary>
/// <param name="Freedom">
/// The samples, less 2, less the other parameters (Marino, Hogue, Ray and Kirschner 2008).
/// </param>
internal readonly record struct Prcc(double Value, int Freedom)
{
    private const double Normal975 = 1.959963984540054;

    /// <summary>Two-sided, from Student's t.</summary>
    public double PValue =>
        double.IsNaN(Value) ? double.NaN : SpecialFunctions.BetaRegularized(Freedom / 2.0, 0.5, 1 - (Value * Value));

    public bool IsSignificant => PValue < 0.05;

    /// <summary>The ends of the 95% interval, by Fisher's transformation.</summary>
    public double Lower => Math.Tanh(Math.Atanh(Value) - Margin);

    public double Upper => Math.Tanh(Math.Atanh(Value) + Margin);

    /// <summary>The size below which the interval holds 0.</summary>
    public double Threshold => Math.Tanh(Margin);

    private double Margin => Normal975 / Math.Sqrt(Freedom - 1);
}
